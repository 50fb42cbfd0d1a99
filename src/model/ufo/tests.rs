use std::path::{Path, PathBuf};

use num_complex::{Complex64, c64};

use super::algebra::calculator::{Calculator, Dialect};
use super::{Evaluated, Location, Place, Ufo, colour, files, find, lorentz};
use crate::error::{ErrorKind, Result};
use crate::model::Source;
use crate::model::theory::Index::{Dummy, Leg, Second};
use crate::model::theory::Spin::{self, Fermion, Scalar, Vector};
use crate::model::theory::{ColourFactor, Monomial, Strength, Tensor};
use crate::text::Slha;

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn toy(name: &str, header: &str, overrides: &[(String, f64)]) -> Evaluated {
    let ufo = Ufo::load(&find(name, &[in_project("tests/data/models")]).unwrap()).unwrap();
    ufo.evaluate(&Slha::read(header).unwrap(), overrides, Default::default()).unwrap()
}

fn toy_with(file: &str, more: &str) -> Result<Evaluated> {
    let mut files = files::read(&in_project("tests/data/models/toy")).unwrap();
    *files.entry(file.into()).or_default() += more;
    Ufo::of_files(&Place::Model("toy".into()), &files, None)?.evaluate(
        &Slha::default(),
        &[],
        Default::default(),
    )
}

fn factor(monomial: &Monomial, invariant: f64) -> Complex64 {
    monomial.coefficient * monomial.form_factor.as_ref().unwrap().value(0.1, &|_, _| invariant)
}

#[test]
fn the_toy_model_is_read() {
    let theory = toy("toy", "", &[]).theory;
    let [quark, gluon, scalar, sextet] = &theory.species[..] else { panic!("{:?}", theory.species) };
    assert_eq!((&quark.names, quark.charge), (&["t".into(), "t~".into()], 2.0 / 3.0));
    assert_eq!((&*gluon.names[1], quark.propagator.is_none()), ("g", true));
    assert_eq!((sextet.pdg, &*sextet.names[0], sextet.colour, sextet.mass), (9000, "x~", -6, -340.0));
    let propagator = scalar.propagator.as_ref().unwrap();
    assert!((factor(&propagator.timelike[0], 160_000.0) + 0.25).norm() < 1e-12);
    assert_eq!(factor(&propagator.spacelike[0], -1.0).im, 0.0);

    let [strong, _, fusion] = &theory.interactions[..] else { panic!("{:?}", theory.interactions) };
    assert_eq!(strong.particles, [-6, 6, 21]);
    assert!(matches!(strong.terms[1].strength, Strength::Power(c, 1) if (c - 0.05).norm() < 1e-15));
    assert_eq!(strong.terms[1].orders, [(0, 1), (1, 1)]);
    assert!(matches!(fusion.terms[0].strength, Strength::Running(_)));
    assert_eq!(factor(&theory.structures[fusion.terms[0].structure][0], 40_000.0), 2.0.into());
}

#[test]
fn a_restriction_fixes_and_ties_parameters() {
    let values =
        |evaluated: &Evaluated| evaluated.parameters[3..].iter().map(|found| found.1).collect::<Vec<_>>();
    let terms = |evaluated: &Evaluated| {
        evaluated.theory.interactions.iter().map(|vertex| vertex.terms.len()).sum::<usize>()
    };
    assert_eq!(values(&toy("toy-few", "", &[])), [0.0, 0.0, 0.25, -0.25, 1.0, 1.0]);
    let header = "block new\n1 7\n2 3\n4 5\ndecay 25 9";
    let restricted = toy("toy-few", header, &[]);
    assert_eq!(values(&restricted), [9.0, 0.0, 3.0, -3.0, 5.0, 1.0]);
    assert_eq!((terms(&restricted), restricted.notes.len()), (3, 1));
    let revived = toy("toy-few", header, &[("ca".into(), 2.0), ("cc".into(), 1.0)]);
    assert_eq!((terms(&revived), &revived.parameters[4]), (5, &("ca".into(), 2.0, Source::Card)));
    assert_eq!(terms(&toy("toy-full", "block new\n2 0.30000000000000004\n3 -0.3", &[])), 4);
}

#[test]
fn models_are_found_and_archives_read() {
    let (models, seeds) = (in_project("tests/data/models"), in_project("fuzz/seeds/ufo"));
    let few = Ok(Location { path: models.join("toy"), restriction: Some("few".into()) });
    for name in ["toy-few", "/else/where/toy-few", "toy__copy-few"] {
        assert_eq!(find(name, &[models.join("none"), models.clone()]), few);
    }
    assert_eq!(find("toy-few", &[models.join("toy")]), few);
    assert!(find("absent", std::slice::from_ref(&models)).unwrap_err().contains(&models.join("absent")));
    for name in ["toy-few", "toy.zip-few"] {
        let ufo = Ufo::load(&find(name, std::slice::from_ref(&seeds)).unwrap()).unwrap();
        assert!(ufo.has_parameter("mq") && !ufo.has_parameter("mx"));
        assert_eq!(ufo.parameter_at("decay", &[25]).unwrap(), "ws");
        assert_eq!((ufo.names()[0].1[1].as_str(), ufo.declared_names()[0].1[1].as_str()), ("t~", "q~"));
        assert_eq!(ufo.order_names(), ["np", "qcd", "qed"]);
    }
    let missing = Ufo::load(&find("toy-other", &[models]).unwrap()).unwrap_err();
    assert!(missing.to_string().ends_with("the restrictions are: few, full"));
}

#[test]
fn arithmetic_is_pythons() {
    for (text, expected) in [
        ("-2**2 + 2**-1 + 2**3**2/4/2", c64(60.5, 0.0)),
        ("cmath.sqrt(-4) + (1+2j).conjugate().imag", c64(-2.0, 2.0)),
        ("cond(0, 1, 2) + theta_function(1 > 2, 10, 20) + reglog(0)", c64(21.0, 0.0)),
        ("recms(False, 1+1j) if not 1 == 2 and 3 else nothing", c64(1.0, 0.0)),
    ] {
        let value = Calculator::default().expand(text, Dialect::Scalar).unwrap().into_amount().unwrap();
        assert_eq!(value.at(0.0), expected, "{text}");
    }
}

#[test]
fn structures_have_a_normal_form() {
    let chains = |text, spins: &[Spin]| {
        let summary = |term: &Monomial| {
            (term.coefficient, term.chains[0].row, term.chains[0].gammas.clone(), term.chains[0].is_left)
        };
        lorentz(text, spins).unwrap().iter().map(summary).collect::<Vec<_>>()
    };
    let (one, ffv) = (Complex64::ONE, [Fermion, Fermion, Vector]);
    assert_eq!(chains("ProjP(2,-1)*Gamma(3,-1,1)", &ffv), [(one, 1, vec![Leg(2)], true)]);
    assert_eq!(
        chains("Gamma(3,1,-1)*(Identity(-1,2) + Gamma5(-1,2))", &ffv),
        [(2.0 * one, 0, vec![Leg(2)], false)]
    );
    assert_eq!(chains("ProjM(1,2)", &[Fermion, Fermion, Scalar]), [(one, 1, vec![], true)]);
    assert_eq!(
        chains("Sigma(3,-7,2,-1)*ProjM(-1,1)*P(-7,3)", &ffv),
        [
            (c64(0.0, 0.25), 1, vec![Leg(2), Dummy(0)], true),
            (c64(0.0, -0.25), 1, vec![Dummy(0), Leg(2)], true)
        ]
    );
    let like = "(P(-1,1)*P(-1,2))**2 - P(-2,2)*P(-5,1)*Metric(-2,-3)*P(-3,1)*P(-5,2)";
    assert!(lorentz(like, &[Scalar; 3]).unwrap().is_empty());
    let graviton = lorentz("P(2003,1)*P(1003,2)", &[Scalar, Scalar, Spin::Tensor]).unwrap();
    assert_eq!(graviton[0].tensors, [Tensor::Momentum(Leg(2), 1), Tensor::Momentum(Second(2), 0)]);
    assert_eq!(
        colour("f(-3,1,2)*f(3,4,-3)").unwrap().factors,
        [ColourFactor::F([Dummy(0), Leg(0), Leg(1)]), ColourFactor::F([Leg(2), Leg(3), Dummy(0)])]
    );
    for (text, fault) in [
        ("Gamma(3,2,-1)*C(-1,1)", "`C`"),
        ("Gamma(3,2,1)*Identity(-1,-1)", "trace"),
        ("Identity(2,1)", "lacks an index"),
        ("Gamma(3,2,1)/P(-1,4)**2", "no leg 4"),
    ] {
        assert!(lorentz(text, &ffv).unwrap_err().contains(fault), "{text}");
    }
}

#[test]
fn errors_name_their_file_and_line() {
    for (file, more, message) in [
        ("vertices.py", "def more():\n  pass\nmore()", "vertices.py, line 11: a call of `more`"),
        ("vertices.py", "x = [1,\n2 3]", "vertices.py, line 10: a number"),
        ("couplings.py", "axial.value = 'typo'", "couplings.py, line 7: `typo` is not defined"),
        ("couplings.py", "axial.value = '1/ZERO'", "couplings.py, line 7: `axial` is not finite"),
        ("lorentz.py", "axial.structure = 'external'", "lorentz.py, line 10: a structure in Fortran"),
    ] {
        let error = toy_with(file, more).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn limits_hold_on_a_small_stack() {
    let nested = |open: &str, close: &str| format!("x = {}1{}", open.repeat(9999), close.repeat(9999));
    let cases = [
        ("vertices.py", nested("(", ")")),
        ("vertices.py", nested("f(a=", ")")),
        ("vertices.py", nested("-", "")),
        ("vertices.py", nested("1 if 1 else ", "")),
        ("vertices.py", (0..99).map(|depth| " ".repeat(depth) + "if 1:\n").collect()),
        ("vertices.py", "x = 'x'\nfor i in range(99): x += x".into()),
        ("vertices.py", format!("x = [{}]", "1,".repeat(1_000_001))),
        ("function_library.py", "positive.expression = 'positive(z)'".into()),
        ("couplings.py", format!("loop.value = 'aS{}'", "+aS".repeat(999))),
    ];
    let run = move || {
        for (file, more) in cases {
            assert_eq!(toy_with(file, &more).unwrap_err().kind(), ErrorKind::Limit, "{more:.40}");
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
}
