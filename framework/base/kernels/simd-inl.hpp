// What every kernel file shares. Highway includes it once per instruction set.
#if defined(PATHWISE_SIMD_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PATHWISE_SIMD_INL
#undef PATHWISE_SIMD_INL
#else
#define PATHWISE_SIMD_INL
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::ScalableTag<double>;
using Doubles = hn::Vec<Tag>;
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(Tag()));

HWY_INLINE Doubles load(const double* from) { return hn::LoadU(Tag(), from); }
HWY_INLINE void store(Doubles value, double* to) { hn::StoreU(value, Tag(), to); }
HWY_INLINE Doubles splat(double value) { return hn::Set(Tag(), value); }

HWY_INLINE double sum_lanes(Doubles value) { return hn::GetLane(hn::SumOfLanes(Tag(), value)); }

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
