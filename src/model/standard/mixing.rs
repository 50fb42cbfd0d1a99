//! The CKM matrix.

use num_complex::Complex64;

use crate::model::inputs::Ckm;
use crate::model::pdg;

/// λ, A, ρ and η, from the Particle Data Group's fit.
const MEASURED: [f64; 4] = [0.22501, 0.826, 0.1632, 0.3615];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mixing([[Complex64; 3]; 3]);

impl Mixing {
    pub fn new(ckm: Ckm) -> Self {
        let [lambda, a, rho, eta] = match ckm {
            Ckm::Identity => [0.0; 4],
            Ckm::Measured => MEASURED,
            Ckm::Wolfenstein(parameters) => parameters,
        };
        // The standard parametrisation is unitary for any angles, which Wolfenstein's expansion is not.
        let (s12, s23, s13) = (lambda, a * lambda.powi(2), a * lambda.powi(3) * Complex64::new(rho, eta));
        let [c12, c23, c13] = [s12, s23, s13.norm()].map(|sine| (1.0 - sine * sine).sqrt());
        let matrix = [
            [(c12 * c13).into(), (s12 * c13).into(), s13.conj()],
            [-s12 * c23 - c12 * s23 * s13, c12 * c23 - s12 * s23 * s13, (s23 * c13).into()],
            [s12 * s23 - c12 * c23 * s13, -c12 * s23 - s12 * c23 * s13, (c23 * c13).into()],
        ];
        Self(matrix)
    }

    pub fn is_finite(&self) -> bool {
        self.0.as_flattened().iter().all(|element| element.is_finite())
    }

    /// The factor at the vertex at which a down-type fermion becomes an up-type one.
    pub fn between(&self, up: i32, down: i32) -> Complex64 {
        if pdg::is_quark(up) && pdg::is_quark(down) {
            self.0[up as usize / 2 - 1][down as usize / 2]
        } else {
            f64::from(up == down + 1).into()
        }
    }
}
