//! The host's floating-point traps, flags and rounding mode, which must neither reach our code nor be changed
//! by it.

#[cfg(target_arch = "aarch64")]
pub(crate) use fpcr::FloatEnvironment;
#[cfg(target_arch = "x86_64")]
pub(crate) use mxcsr::FloatEnvironment;
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(crate) use portable::FloatEnvironment;

/// Doubles never use the x87 unit here, so this skips its state, which is the slow part of `feholdexcept`.
#[cfg(target_arch = "x86_64")]
mod mxcsr {
    use std::arch::asm;

    #[derive(Clone, Copy)]
    pub(crate) struct FloatEnvironment {
        register: u32,
    }

    impl FloatEnvironment {
        /// Every trap masked, rounding to nearest, subnormal numbers kept.
        const DEFAULT: Self = Self { register: 0x1f80 };
        const FLAGS: u32 = 0x3f;

        fn present() -> Self {
            let mut register = 0_u32;
            // SAFETY: it stores four bytes into `register`.
            unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut register, options(nostack)) };
            Self { register }
        }

        /// Returns the present environment, and installs one without traps that rounds to nearest.
        pub(crate) fn hold() -> Self {
            let present = Self::present();
            if present.register & !Self::FLAGS != Self::DEFAULT.register {
                Self::DEFAULT.restore();
            }
            present
        }

        pub(crate) fn restore(self) {
            if Self::present().register != self.register {
                // SAFETY: the value is the default, or was read from the register.
                unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const self.register, options(nostack)) };
            }
        }
    }
}

/// Unlike `fenv.h`, the registers also say whether subnormal numbers are flushed to zero.
#[cfg(target_arch = "aarch64")]
mod fpcr {
    use std::arch::asm;

    #[derive(Clone, Copy)]
    pub(crate) struct FloatEnvironment {
        control: u64,
        flags: u64,
    }

    /// No traps, rounding to nearest, subnormal numbers kept.
    const DEFAULT_CONTROL: u64 = 0;

    impl FloatEnvironment {
        fn present() -> Self {
            let control;
            let flags;
            // SAFETY: it only reads the two registers.
            unsafe {
                asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) flags, options(nostack))
            };
            Self { control, flags }
        }

        /// Returns the present environment, and installs the default one.
        pub fn hold() -> Self {
            let present = Self::present();
            Self { control: DEFAULT_CONTROL, ..present }.restore();
            present
        }

        pub fn restore(self) {
            let present = Self::present();
            // SAFETY: each value is the default, or was read from its register.
            unsafe {
                if present.control != self.control {
                    asm!("msr fpcr, {}", in(reg) self.control, options(nostack));
                }
                if present.flags != self.flags {
                    asm!("msr fpsr, {}", in(reg) self.flags, options(nostack));
                }
            }
        }
    }
}

#[cfg(any(test, not(any(target_arch = "x86_64", target_arch = "aarch64"))))]
pub(crate) mod portable {
    use libc::c_int;

    /// Its value on every processor that Rust supports.
    const FE_TONEAREST: c_int = 0;

    /// Larger than any platform's `fenv_t`.
    #[derive(Clone, Copy)]
    #[repr(C, align(16))]
    pub(crate) struct FloatEnvironment {
        bytes: [u8; 64],
    }

    unsafe extern "C" {
        safe fn feholdexcept(environment: &mut FloatEnvironment) -> c_int;
        safe fn fesetround(mode: c_int) -> c_int;
        fn fesetenv(environment: &FloatEnvironment) -> c_int;
    }

    impl FloatEnvironment {
        /// Returns the present environment, and installs one without traps that rounds to nearest.
        pub(crate) fn hold() -> Self {
            let mut environment = Self { bytes: [0; 64] };
            feholdexcept(&mut environment);
            fesetround(FE_TONEAREST);
            environment
        }

        pub(crate) fn restore(self) {
            // SAFETY: `feholdexcept` filled it.
            unsafe { fesetenv(&self) };
        }
    }
}
