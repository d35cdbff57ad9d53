// OpenSSL's one call for SHA-256, through libmd.
#pragma once

#include <sha2.h>

inline void SHA256(const unsigned char* bytes, size_t size, unsigned char* digest) {
  SHA2_CTX context;
  SHA256Init(&context);
  SHA256Update(&context, bytes, size);
  SHA256Final(digest, &context);
}
