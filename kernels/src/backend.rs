//! The instruction sets that the kernels are built for, and their detection.

use std::fmt;

/// An instruction set to run on. Every backend gives the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The plain oracles: slow, and a path takes a byte a cell whatever the memory budget.
    Scalar,
    /// 128-bit vectors in the instructions that every CPU of the build target has.
    Portable,
    /// 128-bit vectors on x86-64.
    Sse41,
    /// 256-bit vectors on x86-64.
    Avx2,
    /// 512-bit vectors on x86-64 (AVX-512 F, BW and VL).
    Avx512,
    /// 128-bit vectors on AArch64.
    Neon,
}

impl Backend {
    /// Every backend, whether this CPU has it or not, slowest first.
    pub const ALL: &[Backend] =
        &[Self::Scalar, Self::Portable, Self::Sse41, Self::Avx2, Self::Avx512, Self::Neon];

    /// The name that `--backend` and `LANEALIGN_BACKEND` take.
    pub fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            Self::Portable => "portable",
            Self::Sse41 => "sse41",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
        }
    }

    /// The backend with this name, in any case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|backend| backend.name().eq_ignore_ascii_case(name))
    }

    /// Whether this CPU can run the backend.
    pub fn is_available(self) -> bool {
        // These lists must cover the `target_feature` lists in `lanes`.
        match self {
            Self::Scalar | Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Sse41 => is_x86_feature_detected!("sse4.1"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => {
                is_x86_feature_detected!("avx2")
                    && is_x86_feature_detected!("bmi1")
                    && is_x86_feature_detected!("bmi2")
                    && is_x86_feature_detected!("popcnt")
            }
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                Self::Avx2.is_available()
                    && is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512bw")
                    && is_x86_feature_detected!("avx512vl")
            }
            _ => self == Self::Neon && cfg!(all(target_arch = "aarch64", target_feature = "neon")),
        }
    }

    /// The backends that this CPU can run, the best last.
    pub fn available() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|backend| backend.is_available())
    }

    /// The fastest backend that this CPU can run.
    pub fn best() -> Self {
        Self::available().last().unwrap_or(Self::Portable)
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
