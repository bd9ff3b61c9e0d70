//! The vector instructions that scans and partner searches use.

#[derive(Clone, Copy, Debug)]
pub(crate) enum Instructions {
    Plain,
    /// Plain code that tests sets eight at a time as AVX-512 does, so that any processor can try that logic.
    #[cfg(test)]
    PlainInEights,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
}

impl Instructions {
    /// Those that this processor has, the widest last.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        let anywhere = [
            #[cfg(test)]
            Self::PlainInEights,
            Self::Plain,
        ];
        #[cfg(target_arch = "x86_64")]
        let vectors = [pulp::x86::V3::try_new().map(Self::Avx2), pulp::x86::V4::try_new().map(Self::Avx512)];
        #[cfg(not(target_arch = "x86_64"))]
        let vectors = [None];
        anywhere.into_iter().chain(vectors.into_iter().flatten())
    }
}
