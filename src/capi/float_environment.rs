//! The host's floating-point traps, flags and rounding mode, which must neither reach our code nor be changed
//! by it.

#[cfg(target_arch = "x86_64")]
pub(super) use mxcsr::FloatEnvironment;
#[cfg(not(target_arch = "x86_64"))]
pub(super) use portable::FloatEnvironment;

/// Doubles never use the x87 unit here, so this skips its state, which is the slow part of `feholdexcept`.
#[cfg(target_arch = "x86_64")]
mod mxcsr {
    use std::arch::asm;

    #[derive(Clone, Copy)]
    pub(in crate::capi) struct FloatEnvironment(u32);

    impl FloatEnvironment {
        /// Every trap masked, rounding to nearest, subnormal numbers kept.
        const DEFAULT: Self = Self(0x1f80);
        const FLAGS: u32 = 0x3f;

        fn present() -> Self {
            let mut register = 0_u32;
            // SAFETY: it stores four bytes into `register`.
            unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut register, options(nostack)) };
            Self(register)
        }

        /// Returns the present environment, and installs one without traps.
        pub(in crate::capi) fn hold() -> Self {
            let present = Self::present();
            if present.0 & !Self::FLAGS != Self::DEFAULT.0 {
                Self::DEFAULT.restore();
            }
            present
        }

        pub(in crate::capi) fn restore(self) {
            if Self::present().0 != self.0 {
                // SAFETY: the value is the default, or was read from the register.
                unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const self.0, options(nostack)) };
            }
        }
    }
}

#[cfg(any(test, not(target_arch = "x86_64")))]
pub(super) mod portable {
    use libc::c_int;

    /// Larger than any platform's `fenv_t`.
    #[derive(Clone, Copy)]
    #[repr(C, align(16))]
    pub(in crate::capi) struct FloatEnvironment([u8; 64]);

    unsafe extern "C" {
        safe fn feholdexcept(environment: &mut FloatEnvironment) -> c_int;
        fn fesetenv(environment: &FloatEnvironment) -> c_int;
    }

    impl FloatEnvironment {
        /// Returns the present environment, and installs one without traps.
        pub(in crate::capi) fn hold() -> Self {
            let mut environment = Self([0; 64]);
            feholdexcept(&mut environment);
            environment
        }

        pub(in crate::capi) fn restore(self) {
            // SAFETY: `feholdexcept` filled it.
            unsafe { fesetenv(&self) };
        }
    }
}
