! The ten-bar cantilever truss, by the stiffness method. Units are inches and pounds.
!
!   5 --(1)-- 3 --(2)-- 1      Nodes 5 and 6 are pinned, and 100 kip hang from 2 and 4.
!     7  x  8 |5 9 x 10 |6     The diagonals: 7 is 5-4, 8 is 6-3, 9 is 3-2, 10 is 4-1.
!   6 --(3)-- 4 --(4)-- 2
!
! With areas A, the stiffness matrix is K = sum of A(k) E/L(k) b(k) b(k)', where b(k)' u is the
! elongation of bar k. The displacements solve K u = f, and their slopes K du/dA(k) = -stress(k) b(k).
module truss
  use, intrinsic :: iso_c_binding, only: dp => c_double
  implicit none
  private

  integer, parameter :: bars = 10, freedoms = 8, responses = bars + freedoms
  real(dp), parameter :: modulus = 1.0e7_dp, density = 0.1_dp
  real(dp), parameter :: most_stress = 25.0e3_dp, most_displacement = 2
  real(dp), parameter :: nodes(2, 6) = 360*reshape([2, 1, 2, 0, 1, 1, 1, 0, 0, 1, 0, 0], [2, 6])
  integer, parameter :: ends(2, bars) = &
    reshape([5, 3, 3, 1, 6, 4, 4, 2, 3, 4, 1, 2, 5, 4, 6, 3, 3, 2, 4, 1], [2, bars])
  real(dp), parameter :: load(freedoms) = -1.0e5_dp*[0, 0, 0, 1, 0, 0, 0, 1]

contains

  ! Each stress and displacement, as a share s of its limit, gives two of the `limits`: s - 1 and
  ! -s - 1. `recursive` keeps every array on the stack, so that threads may call it at once.
  recursive subroutine analyse(area, weight, limits, weight_slopes, limit_slopes) &
      bind(c, name="truss_analyse")
    real(dp), intent(in) :: area(bars)
    real(dp), intent(out) :: weight, limits(2*responses)
    real(dp), intent(out), optional :: weight_slopes(bars), limit_slopes(bars, 2*responses)
    real(dp) :: length(bars), b(freedoms, bars), stiffness(freedoms, freedoms)
    real(dp) :: share(responses), slopes(responses)
    integer :: k, j

    call geometry(length, b)
    stiffness = 0
    do k = 1, bars
      do j = 1, freedoms
        stiffness(:, j) = stiffness(:, j) + area(k)*modulus/length(k)*b(:, k)*b(j, k)
      end do
    end do
    call factor(stiffness)

    weight = density*sum(area*length)
    share = shares(solve(stiffness, load))
    limits = [share - 1, -share - 1]
    if (present(weight_slopes)) weight_slopes = density*length
    if (.not. present(limit_slopes)) return
    do k = 1, bars
      slopes = shares(solve(stiffness, -most_stress*share(k)*b(:, k)))
      limit_slopes(k, :) = [slopes, -slopes]
    end do

  contains

    pure function shares(u)
      real(dp), intent(in) :: u(freedoms)
      real(dp) :: shares(responses)
      shares = [modulus*matmul(u, b)/length/most_stress, u/most_displacement]
    end function
  end subroutine

  pure subroutine geometry(length, b)
    real(dp), intent(out) :: length(bars), b(freedoms, bars)
    real(dp) :: span(2), at_nodes(2, 6)
    integer :: k
    do k = 1, bars
      span = nodes(:, ends(2, k)) - nodes(:, ends(1, k))
      length(k) = norm2(span)
      at_nodes = 0
      at_nodes(:, ends(1, k)) = -span/length(k)
      at_nodes(:, ends(2, k)) = span/length(k)
      b(:, k) = reshape(at_nodes(:, :4), [freedoms])  ! The pinned nodes do not move.
    end do
  end subroutine

  ! Leaves Cholesky's factor in the lower triangle.
  pure subroutine factor(a)
    real(dp), intent(inout) :: a(freedoms, freedoms)
    integer :: i, j
    do j = 1, freedoms
      a(j, j) = sqrt(a(j, j) - sum(a(j, :j - 1)**2))
      do i = j + 1, freedoms
        a(i, j) = (a(i, j) - sum(a(i, :j - 1)*a(j, :j - 1)))/a(j, j)
      end do
    end do
  end subroutine

  pure function solve(lower, f) result(u)
    real(dp), intent(in) :: lower(freedoms, freedoms), f(freedoms)
    real(dp) :: u(freedoms)
    integer :: i
    u = f
    do i = 1, freedoms
      u(i) = (u(i) - sum(lower(i, :i - 1)*u(:i - 1)))/lower(i, i)
    end do
    do i = freedoms, 1, -1
      u(i) = (u(i) - sum(lower(i + 1:, i)*u(i + 1:)))/lower(i, i)
    end do
  end function

end module
