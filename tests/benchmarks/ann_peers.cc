#include "tests/benchmarks/ann_peers.h"

#include <faiss/IndexFlat.h>
#include <faiss/IndexIVFFlat.h>
#include <hnswlib/hnswlib.h>
#include <omp.h>

#include <flann/flann.hpp>
#include <memory>

namespace copymove {
namespace {

using Vectors = ann::Vectors<float>;

flann::Matrix<float> FlannMatrix(const Vectors& vectors) {
  return {const_cast<float*>(vectors.values().data()), vectors.size(),
          static_cast<std::size_t>(vectors.dimension())};
}

Search BuildFlann(const Vectors& base, const flann::IndexParams& parameters) {
  const auto index =
      std::make_shared<flann::Index<flann::L2<float>>>(FlannMatrix(base), parameters);
  index->buildIndex();
  return [index](const Vectors& queries, int checks) {
    std::vector<std::size_t> ids(queries.size());
    std::vector<float> distances(queries.size());
    flann::Matrix<std::size_t> id_rows(ids.data(), ids.size(), 1);
    flann::Matrix<float> distance_rows(distances.data(), distances.size(), 1);
    index->knnSearch(FlannMatrix(queries), id_rows, distance_rows, 1, flann::SearchParams(checks));
    return std::vector<int>(ids.begin(), ids.end());
  };
}

Search BuildHnsw(const Vectors& base, int links, int construction) {
  const auto space = std::make_shared<hnswlib::L2Space>(base.dimension());
  const auto index = std::make_shared<hnswlib::HierarchicalNSW<float>>(space.get(), base.size(),
                                                                       links, construction);
  for (std::size_t id = 0; id < base.size(); ++id) index->addPoint(base[id].data(), id);
  return [space, index](const Vectors& queries, int ef) {
    index->setEf(ef);
    std::vector<int> ids(queries.size());
    for (std::size_t i = 0; i < ids.size(); ++i)
      ids[i] = static_cast<int>(index->searchKnn(queries[i].data(), 1).top().second);
    return ids;
  };
}

Search BuildFaiss(const Vectors& base, int lists) {
  omp_set_num_threads(1);
  using Id = faiss::Index::idx_t;
  const auto centroids = std::make_shared<faiss::IndexFlatL2>(base.dimension());
  const auto index =
      std::make_shared<faiss::IndexIVFFlat>(centroids.get(), base.dimension(), lists);
  index->train(static_cast<Id>(base.size()), base.values().data());
  index->add(static_cast<Id>(base.size()), base.values().data());
  return [centroids, index](const Vectors& queries, int probes) {
    index->nprobe = probes;
    std::vector<Id> ids(queries.size());
    std::vector<float> distances(queries.size());
    index->search(static_cast<Id>(queries.size()), queries.values().data(), 1, distances.data(),
                  ids.data());
    return std::vector<int>(ids.begin(), ids.end());
  };
}

}  // namespace

std::vector<Entrant> Peers(std::size_t base_size) {
  std::vector<Entrant> peers;
  for (const int branching : {16, 32, 128}) {
    for (const int iterations : {1, 7}) {
      peers.push_back(
          {"FLANN k-means tree",
           "branching " + std::to_string(branching) + ", iterations " + std::to_string(iterations),
           [=](const Vectors& base) {
             return BuildFlann(base, flann::KMeansIndexParams(branching, iterations));
           },
           16});
    }
  }
  for (const int trees : {1, 4, 16}) {
    peers.push_back(
        {"FLANN kd-forest", "trees " + std::to_string(trees),
         [=](const Vectors& base) { return BuildFlann(base, flann::KDTreeIndexParams(trees)); },
         16});
  }
  for (const std::pair<int, int>& size : {std::pair{8, 20}, {16, 100}}) {
    peers.push_back(
        {"hnswlib",
         "M " + std::to_string(size.first) + ", ef_construction " + std::to_string(size.second),
         [=](const Vectors& base) { return BuildHnsw(base, size.first, size.second); }});
  }
  // Faiss wants 39 vectors for each list.
  for (int lists = 64; lists <= 1024 && 39U * lists <= base_size; lists *= 4) {
    peers.push_back({"Faiss IVF", "lists " + std::to_string(lists),
                     [=](const Vectors& base) { return BuildFaiss(base, lists); }, 1, lists});
  }
  return peers;
}

}  // namespace copymove
