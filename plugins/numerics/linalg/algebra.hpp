// Vector and matrix arithmetic, so that a method reads like its formulas.
//
// These few loops spare most plugins Eigen's headers, which take several times longer to compile
// than the plugin itself. Factorisations are in decompositions.hpp; eigen.hpp has the rest.
#pragma once

#include <ravine/point.hpp>
#include <span>

namespace ravine {

using View = std::span<const double>;

inline Vector to_vector(View v) { return {v.begin(), v.end()}; }

double dot(View a, View b);
/// The Euclidean length, without overflow or underflow on the way.
double norm(View v);
double max_norm(View v);
/// y += factor * x
void add_scaled(std::span<double> y, double factor, View x);

Vector& operator+=(Vector& a, View b);
Vector& operator-=(Vector& a, View b);
Vector& operator*=(Vector& v, double factor);
Vector operator+(Vector a, View b);
Vector operator-(Vector a, View b);
Vector operator-(Vector v);
Vector operator*(double factor, Vector v);
Vector operator/(Vector v, double divisor);

Matrix identity(std::size_t n, double diagonal = 1);
Matrix transposed(const Matrix& a);
Vector operator*(const Matrix& a, View x);
Matrix operator*(const Matrix& a, const Matrix& b);
/// Aᵀx
Vector transposed_times(const Matrix& a, View x);
/// A += factor * u vᵀ
void add_outer(Matrix& a, double factor, View u, View v);

}  // namespace ravine
