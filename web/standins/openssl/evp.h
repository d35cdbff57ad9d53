// OpenSSL's one call for Base64.
#pragma once

// Returns the length of the text, which it ends with a null.
inline int EVP_EncodeBlock(unsigned char* text, const unsigned char* bytes, int count) {
  constexpr const char* kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  int length = 0;
  for (int at = 0; at < count; at += 3) {
    unsigned bits = 0;
    for (int i = 0; i < 3; ++i) bits = bits << 8 | (at + i < count ? bytes[at + i] : 0);
    for (int i = 0; i < 4; ++i)
      text[length++] = at + i <= count ? kDigits[bits >> (18 - 6 * i) & 63] : '=';
  }
  text[length] = 0;
  return length;
}
