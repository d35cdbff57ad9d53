#include "ann/linear_algebra.h"

#include <Eigen/Core>
#include <Eigen/QR>

namespace copymove::ann {
namespace {

// Column-major with an axis or vector to a column, which is row-major with one to a row.
using Matrix = Eigen::MatrixXf;

// Subspace iteration converges as the ratio of neighbouring variances, and where that is near 1 it
// hardly matters which direction is kept.
constexpr int kSubspaceIterations = 8;

Eigen::Map<const Matrix> AsMatrix(const Vectors<float>& vectors) {
  return {vectors.values().data(), vectors.dimension(), static_cast<Eigen::Index>(vectors.size())};
}

Matrix Orthonormal(const Matrix& columns) {
  return columns.householderQr().householderQ() * Matrix::Identity(columns.rows(), columns.cols());
}

Matrix RandomAxes(int dimension, int count, Random& random) {
  Matrix axes(dimension, count);
  for (float& value : axes.reshaped()) value = static_cast<float>(random.Gaussian());
  return Orthonormal(axes);
}

std::vector<float> Values(const Matrix& matrix) {
  return {matrix.data(), matrix.data() + matrix.size()};
}

}  // namespace

std::vector<float> Mean(const Vectors<float>& vectors) {
  return Values(AsMatrix(vectors).rowwise().mean());
}

std::vector<float> PrincipalAxes(const Vectors<float>& vectors, const std::vector<float>& mean,
                                 int count, Random& random) {
  Matrix centred =
      AsMatrix(vectors).colwise() - Eigen::VectorXf::Map(mean.data(), vectors.dimension());
  // Unit scale keeps the products below from overflowing.
  if (const float largest = centred.cwiseAbs().maxCoeff(); largest > 0) centred /= largest;
  Matrix axes = RandomAxes(vectors.dimension(), count, random);
  for (int i = 0; i < kSubspaceIterations; ++i) {
    const Matrix projected = centred.transpose() * axes;
    axes = Orthonormal(centred * projected);
  }
  return Values(axes);
}

std::vector<float> RandomRotation(int dimension, Random& random) {
  return Values(RandomAxes(dimension, dimension, random));
}

}  // namespace copymove::ann
