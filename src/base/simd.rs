//! Eight doubles at a time, on the best instruction set that the processor has.
//!
//! Inner loops are written once, inside [`vectorized!`], on values of type [`Pack`]. All that they call must
//! be `#[inline(always)]`, or it is compiled without the instruction set; so they use plain loops.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, FRAC_PI_8, LN_2, PI, SQRT_2};
use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::Simd;

use super::{Complex, Result, fail};

pub(crate) const LANES: usize = 8;

/// Eight doubles in memory.
pub(crate) type Block = [f64; LANES];

/// The number of each lane.
pub(crate) const INDICES: Block = [0., 1., 2., 3., 4., 5., 6., 7.];

/// A number as a matrix stores it.
pub(crate) trait Entry: Copy + Into<f64> {
    #[inline(always)]
    fn widen(entries: &[Self; LANES]) -> Block {
        let mut block = Block::default();
        for (wide, &entry) in block.iter_mut().zip(entries) {
            *wide = entry.into();
        }
        block
    }
}

impl Entry for f32 {}

impl Entry for f64 {
    #[inline(always)]
    fn widen(entries: &Block) -> Block {
        *entries
    }
}

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
    Portable,
}

impl Isa {
    /// Every set that can run here, best first.
    pub fn available() -> Vec<Self> {
        let mut sets = Vec::new();
        #[cfg(target_arch = "x86_64")]
        {
            sets.extend(pulp::x86::V4::try_new().map(Self::Avx512));
            sets.extend(pulp::x86::V3::try_new().map(Self::Avx2));
        }
        #[cfg(target_arch = "aarch64")]
        sets.extend(pulp::aarch64::Neon::try_new().map(Self::Neon));
        sets.push(Self::Portable);
        sets
    }

    /// The best set that is no wider than the variable `IGABEM_SIMD` allows.
    pub fn chosen() -> Result<Self> {
        let widest = match std::env::var("IGABEM_SIMD").unwrap_or_default().as_str() {
            "" | "avx512" => 8,
            "avx2" => 4,
            "neon" => 2,
            "portable" => 1,
            other => fail!(Argument, "IGABEM_SIMD is {other:?}, and must be avx512, avx2, neon or portable"),
        };
        Ok(Self::available().into_iter().find(|isa| isa.width() <= widest).unwrap_or(Self::Portable))
    }

    fn width(self) -> usize {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => 8,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => 4,
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => 2,
            Self::Portable => 1,
        }
    }
}

/// Compiles the body for each instruction set, with the given name bound to a [`Lanes`], and runs one.
macro_rules! vectorized {
    (@on $simd:ident, $registers:literal, $lanes:ident, $body:expr) => {
        $simd.vectorize($crate::base::simd::once(
            #[inline(always)]
            || {
                let $lanes = $crate::base::simd::Lanes::<_, $registers>($simd);
                $body
            },
        ))
    };
    ($isa:expr, |$lanes:ident| $body:expr) => {
        match $isa {
            #[cfg(target_arch = "x86_64")]
            $crate::base::simd::Isa::Avx512(simd) => $crate::base::simd::vectorized!(@on simd, 1, $lanes, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::base::simd::Isa::Avx2(simd) => $crate::base::simd::vectorized!(@on simd, 2, $lanes, $body),
            #[cfg(target_arch = "aarch64")]
            $crate::base::simd::Isa::Neon(simd) => $crate::base::simd::vectorized!(@on simd, 4, $lanes, $body),
            $crate::base::simd::Isa::Portable => $crate::base::simd::portable(|$lanes| $body),
        }
    };
}
pub(crate) use vectorized;

/// A closure that could run twice would be called through a shim, which is not always inlined.
#[inline(always)]
pub(crate) fn once<T, F: FnOnce() -> T>(body: F) -> F {
    body
}

#[inline(never)]
pub(crate) fn portable<T>(body: impl FnOnce(Lanes<pulp::Scalar, LANES>) -> T) -> T {
    body(Lanes(pulp::Scalar))
}

/// Starts loading memory that is needed next. The processor cannot guess where a list of allocations goes on.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T]) {
    #[cfg(target_arch = "x86_64")]
    for offset in (0..size_of_val(items)).step_by(64) {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        #[allow(unsafe_code, reason = "the intrinsic has no safe wrapper")]
        // SAFETY: every x86-64 processor has SSE, and a prefetch neither faults nor changes memory.
        unsafe {
            _mm_prefetch::<_MM_HINT_T1>(items.as_ptr().cast::<i8>().wrapping_add(offset))
        };
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = items;
}

/// y += `factor` x, as far as both go.
pub(crate) fn add_scaled(isa: Isa, y: &mut [Block], factor: f64, x: &[Block]) {
    vectorized!(isa, |lanes| for (y, x) in y.iter_mut().zip(x) {
        lanes.load(x).add_scaled_to(factor, y);
    });
}

/// Makes packs for an instruction set that needs `N` registers to hold one.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S, const N: usize>(pub S);

/// Eight doubles in registers.
#[derive(Clone, Copy)]
pub(crate) struct Pack<S: Simd, const N: usize> {
    simd: S,
    registers: [S::f64s; N],
}

/// Eight complex numbers in registers.
#[derive(Clone, Copy)]
pub(crate) struct ComplexPack<S: Simd, const N: usize> {
    pub re: Pack<S, N>,
    pub im: Pack<S, N>,
}

impl<S: Simd, const N: usize> Lanes<S, N> {
    #[inline(always)]
    pub fn splat(self, value: f64) -> Pack<S, N> {
        Pack { simd: self.0, registers: [self.0.splat_f64s(value); N] }
    }

    #[inline(always)]
    pub fn load(self, block: &Block) -> Pack<S, N> {
        Pack { simd: self.0, registers: bytemuck::cast(*block) }
    }

    /// The eight values from `values[first]` on.
    #[inline(always)]
    pub fn load_at(self, values: &[f64], first: usize) -> Pack<S, N> {
        self.load(&values[first..first + LANES].as_chunks().0[0])
    }

    /// The sum of the products, lane by lane.
    #[inline(always)]
    pub fn dot(self, a: &[[impl Entry; LANES]], b: &[Block]) -> Pack<S, N> {
        let mut sum = self.splat(0.0);
        for (a, b) in a.iter().zip(b) {
            sum = self.load(&Entry::widen(a)).mul_add(self.load(b), sum);
        }
        sum
    }

    #[inline(always)]
    pub fn splat_complex(self, value: Complex) -> ComplexPack<S, N> {
        ComplexPack { re: self.splat(value.re), im: self.splat(value.im) }
    }

    #[inline(always)]
    pub fn load_complex(self, re: &Block, im: &Block) -> ComplexPack<S, N> {
        ComplexPack { re: self.load(re), im: self.load(im) }
    }
}

/// Applies an operation of the instruction set to each register of some packs.
macro_rules! each_register {
    ($first:ident $(, $other:ident)* => |$simd:ident| $operation:expr) => {{
        let mut result = $first;
        let $simd = result.simd;
        for index in 0..N {
            let $first = $first.registers[index];
            $(let $other = $other.registers[index];)*
            result.registers[index] = $operation;
        }
        result
    }};
}

macro_rules! arithmetic {
    ($($trait:ident $method:ident $instruction:ident),*) => {$(
        impl<S: Simd, const N: usize> $trait for Pack<S, N> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, b: Self) -> Self {
                let a = self;
                each_register!(a, b => |simd| simd.$instruction(a, b))
            }
        }

        impl<S: Simd, const N: usize> $trait<f64> for Pack<S, N> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, b: f64) -> Self {
                self.$method(self.constant(b))
            }
        }
    )*};
}
arithmetic!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

impl<S: Simd, const N: usize> Neg for Pack<S, N> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        let a = self;
        each_register!(a => |simd| simd.neg_f64s(a))
    }
}

impl<S: Simd, const N: usize> Pack<S, N> {
    #[inline(always)]
    pub fn constant(self, value: f64) -> Self {
        Lanes(self.simd).splat(value)
    }

    #[inline(always)]
    pub fn block(self) -> Block {
        bytemuck::cast(self.registers)
    }

    /// `self * b + c`
    #[inline(always)]
    pub fn mul_add(self, b: Self, c: Self) -> Self {
        let a = self;
        each_register!(a, b, c => |simd| simd.mul_add_e_f64s(a, b, c))
    }

    /// `block += self * factor`
    #[inline(always)]
    pub fn add_scaled_to(self, factor: f64, block: &mut Block) {
        *block = self.mul_add(self.constant(factor), Lanes(self.simd).load(block)).block();
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let a = self;
        each_register!(a => |simd| simd.sqrt_f64s(a))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        let a = self;
        each_register!(a => |simd| simd.abs_f64s(a))
    }

    /// `if self < b { yes } else { no }` in each lane.
    #[inline(always)]
    pub fn if_below(self, b: Self, yes: Self, no: Self) -> Self {
        let a = self;
        each_register!(a, b, yes, no => |simd| simd.select_f64s(simd.less_than_f64s(a, b), yes, no))
    }

    /// The lesser in each lane, or `other` where one is NaN.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.if_below(other, self, other)
    }

    /// The greater in each lane, or `other` where one is NaN.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        other.if_below(self, self, other)
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let mut total = self.registers[0];
        for index in 1..N {
            total = self.simd.add_f64s(total, self.registers[index]);
        }
        self.simd.reduce_sum_f64s(total)
    }

    /// The least lane. None may be NaN.
    #[inline(always)]
    pub fn least(self) -> f64 {
        let mut least = self.registers[0];
        for index in 1..N {
            least = self.simd.min_f64s(least, self.registers[index]);
        }
        self.simd.reduce_min_f64s(least)
    }

    /// The natural logarithm of positive normal numbers, to an ulp or two. Zero gives about −709.
    #[inline(always)]
    pub fn ln(self) -> Self {
        const FRACTION: u64 = (1 << 52) - 1;
        const TWO_52: f64 = (1u64 << 52) as f64;
        // x = 2^e m with m in [√½, √2): adding 1 − √½ to the bits carries into the exponent at √2.
        let root_half = FRAC_1_SQRT_2.to_bits();
        let x = self;
        let carried = each_register!(x => |simd| {
            let carry = simd.splat_u64s(1f64.to_bits() - root_half);
            simd.transmute_f64s_u64s(simd.add_u64s(simd.transmute_u64s_f64s(x), carry))
        });
        let mantissa = each_register!(carried => |simd| {
            let fraction = simd.and_u64s(simd.transmute_u64s_f64s(carried), simd.splat_u64s(FRACTION));
            simd.transmute_f64s_u64s(simd.add_u64s(fraction, simd.splat_u64s(root_half)))
        });
        // The exponent's bits, moved to the foot of the double 2^52, are a whole number added to it.
        let mut exponent = carried.block();
        for lane in &mut exponent {
            *lane = f64::from_bits(lane.to_bits() >> 52 | TWO_52.to_bits());
        }
        let exponent = Lanes(self.simd).load(&exponent) - (TWO_52 + 1023.0);
        // log m = 2 artanh s
        let s = (mantissa - 1.0) / (mantissa + 1.0);
        exponent.mul_add(self.constant(LN_2), (s + s) * (s * s).odd_series::<10>())
    }

    /// 1 + x/3 + x²/5 + …, as two interleaved Horner chains to shorten the dependency.
    #[inline(always)]
    fn odd_series<const TERMS: usize>(self) -> Self {
        let square = self * self;
        let mut even = self.constant(1.0 / (2 * TERMS - 3) as f64);
        let mut odd = self.constant(1.0 / (2 * TERMS - 1) as f64);
        for pair in (0..TERMS / 2 - 1).rev() {
            even = even.mul_add(square, self.constant(1.0 / (4 * pair + 1) as f64));
            odd = odd.mul_add(square, self.constant(1.0 / (4 * pair + 3) as f64));
        }
        odd.mul_add(self, even)
    }
}

impl<S: Simd, const N: usize> ComplexPack<S, N> {
    #[inline(always)]
    pub fn blocks(self) -> [Block; 2] {
        [self.re.block(), self.im.block()]
    }

    #[inline(always)]
    pub fn norm_sqr(self) -> Pack<S, N> {
        self.re.mul_add(self.re, self.im * self.im)
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[inline(always)]
    pub fn scale(self, factor: Pack<S, N>) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// `self * b + c`
    #[inline(always)]
    pub fn mul_add(self, b: Self, c: Self) -> Self {
        Self {
            re: self.re.mul_add(b.re, (-self.im).mul_add(b.im, c.re)),
            im: self.re.mul_add(b.im, self.im.mul_add(b.re, c.im)),
        }
    }

    #[inline(always)]
    pub fn inv(self) -> Self {
        self.conj().scale(self.re.constant(1.0) / self.norm_sqr())
    }

    /// The argument of numbers other than zero, in [−π, π].
    #[inline(always)]
    pub fn arg(self) -> Pack<S, N> {
        let x = self.re.abs();
        let y = self.im.abs();
        let zero = self.re.constant(0.0);
        let low = x.min(y);
        let high = x.max(y);
        // Turn back by the nearest multiple of π/8, which leaves a tangent below 0.2.
        let mut turn = zero;
        let mut slope = zero;
        for (from, angle, tangent) in [(0.1989, FRAC_PI_8, SQRT_2 - 1.0), (0.6682, FRAC_PI_4, 1.0)] {
            turn = (high * from).if_below(low, zero.constant(angle), turn);
            slope = (high * from).if_below(low, zero.constant(tangent), slope);
        }
        let rest = (-slope).mul_add(high, low) / slope.mul_add(low, high);
        let angle = rest.mul_add((-rest * rest).odd_series::<12>(), turn);
        let angle = x.if_below(y, -angle + FRAC_PI_2, angle);
        let angle = self.re.if_below(zero, -angle + PI, angle);
        self.im.if_below(zero, -angle, angle)
    }
}

impl<S: Simd, const N: usize> Add for ComplexPack<S, N> {
    type Output = Self;
    #[inline(always)]
    fn add(self, b: Self) -> Self {
        Self { re: self.re + b.re, im: self.im + b.im }
    }
}

impl<S: Simd, const N: usize> Sub for ComplexPack<S, N> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, b: Self) -> Self {
        Self { re: self.re - b.re, im: self.im - b.im }
    }
}

impl<S: Simd, const N: usize> Mul for ComplexPack<S, N> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, b: Self) -> Self {
        Self { re: self.re.mul_add(b.re, -self.im * b.im), im: self.re.mul_add(b.im, self.im * b.re) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithm_and_argument_match_the_standard_library_on_every_instruction_set() {
        for isa in Isa::available() {
            for step in 0..4000 {
                let at = |lane: usize| (step * LANES + lane) as f64;
                let x: Block = std::array::from_fn(|lane| (0.02 * (at(lane) - 16000.0)).exp());
                let re: Block = std::array::from_fn(|lane| at(lane).cos());
                let im: Block = std::array::from_fn(|lane| at(lane).sin());
                let ln = vectorized!(isa, |lanes| lanes.load(&x).ln().block());
                let arg = vectorized!(isa, |lanes| lanes.load_complex(&re, &im).arg().block());
                for lane in 0..LANES {
                    assert!((ln[lane] - x[lane].ln()).abs() <= 5e-16 * x[lane].ln().abs(), "{isa:?}");
                    assert!((arg[lane] - im[lane].atan2(re[lane])).abs() <= 5e-16, "{isa:?}");
                }
            }
        }
    }
}
