// What every kernel file shares. Highway includes it once per instruction set.
#if defined(PATHWISE_NUMERICS_SIMD_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PATHWISE_NUMERICS_SIMD_INL
#undef PATHWISE_NUMERICS_SIMD_INL
#else
#define PATHWISE_NUMERICS_SIMD_INL
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(hn::ScalableTag<T>()));

using Doubles = hn::Vec<hn::ScalableTag<double>>;
using Floats = hn::Vec<hn::ScalableTag<float>>;

template <typename T>
HWY_INLINE auto load(const T* from) {
  return hn::LoadU(hn::ScalableTag<T>(), from);
}

template <typename T>
HWY_INLINE void store(hn::Vec<hn::ScalableTag<T>> value, T* to) {
  hn::StoreU(value, hn::ScalableTag<T>(), to);
}

template <typename T>
HWY_INLINE auto splat(T value) {
  return hn::Set(hn::ScalableTag<T>(), value);
}

HWY_INLINE double sum_lanes(Doubles value) {
  return hn::GetLane(hn::SumOfLanes(hn::ScalableTag<double>(), value));
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
