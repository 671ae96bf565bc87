//! `verify` on every solver of the gallery.

mod cases;

use std::collections::BTreeMap;

use arz_gallery::{Code, Fault, Scheme};
use arz_studies::{Case, Options, Samples, Verdict, verify};
use rayon::prelude::*;

const MESHES: [&[usize]; 3] = [&[50, 100, 200], &[100, 200, 400], &[300, 600]];
/// The schemes into which faults are planted, one of each order.
const HOSTS: [Scheme; 2] = [Scheme::Hll, Scheme::VanLeer];

/// The words by which a fault would be named rightly.
fn true_causes(fault: Fault) -> &'static [&'static str] {
    match fault {
        Fault::Gamma => &["wrong gamma"],
        Fault::Pressure => &["wrong v_ref", "wrong pressure"],
        Fault::EndTime => &["wrong end time"],
        Fault::ProductRule | Fault::AdvectedMarker | Fault::InPlace => &["not conservative"],
        Fault::IgnoredInflow => &["ignored condition at the left end"],
        Fault::OpenRing => &["not closed"],
        Fault::NoRelaxation => &["missing relaxation"],
        Fault::RelaxationTime => &["wrong relaxation time"],
        Fault::SourceWithoutDensity => &["factor on the source"],
        Fault::EquilibriumSpeed => &["wrong equilibrium speed"],
        _ => &[],
    }
}

/// What one code gave on one set of meshes.
struct Trial {
    label: String,
    scheme: Scheme,
    fault: Option<Fault>,
    set: usize,
    /// On the finest mesh; infinite after a blow-up.
    error: f64,
    verdict: Verdict,
}

fn trials(name: &str, case: &Case, is_smooth: bool, sets: &[&[usize]]) -> Vec<Trial> {
    let code = |scheme, fault| Code { problem: case.problem(), scheme, fault };
    let sound = Scheme::ALL.into_iter().filter(|&scheme| is_smooth || scheme != Scheme::LaxWendroff);
    let faulty = HOSTS.into_iter().flat_map(|scheme| Fault::ALL.map(|fault| code(scheme, Some(fault))));
    // Many a fault has nothing to act on in a case.
    let faulty = faulty.filter(|faulty| faulty.solve(30) != code(faulty.scheme, None).solve(30));
    let codes: Vec<Code> = sound.map(|scheme| code(scheme, None)).chain(faulty).collect();
    let judge = |code: &Code| {
        let mut solutions = BTreeMap::new();
        let trial = |(set, meshes): (usize, &&[usize])| {
            let samples = |&cells: &usize| {
                let [rho, v] = solutions.entry(cells).or_insert_with(|| code.solve(cells));
                Samples::from_arrays(&[("rho", rho), ("v", v)]).unwrap()
            };
            let samples: Vec<Samples> = meshes.iter().map(samples).collect();
            let verdict = verify(case, &samples, Default::default(), &Options::default()).unwrap();
            let errors = verdict.table().column("l1_rho").unwrap().f64().unwrap().clone();
            let error = errors.last().filter(|error| error.is_finite()).unwrap_or(f64::INFINITY);
            let label = format!("{name}, {:?} with {:?} on {meshes:?}", code.scheme, code.fault);
            Trial { label, scheme: code.scheme, fault: code.fault, set, error, verdict }
        };
        sets.iter().enumerate().map(trial).collect::<Vec<_>>()
    };
    codes.par_iter().flat_map(judge).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    SoundPasses,
    SoundFails,
    /// It does not double the error.
    SlightFaultPasses,
    FaultPasses,
    FailsWithNoCause,
    FailsWithTheTrueCause,
    FailsWithTheTrueCauseAmongOthers,
    FailsWithAWrongCause,
}

fn outcome(trial: &Trial, doubles: bool) -> Outcome {
    let cause = trial.verdict.findings().iter().find(|finding| finding.check == "parameters");
    match (trial.fault, trial.verdict.passed(), cause) {
        (None, true, _) => Outcome::SoundPasses,
        (None, false, _) => Outcome::SoundFails,
        (Some(_), true, _) if doubles => Outcome::FaultPasses,
        (Some(_), true, _) => Outcome::SlightFaultPasses,
        (Some(_), false, None) => Outcome::FailsWithNoCause,
        (Some(fault), false, Some(cause)) => {
            match (
                true_causes(fault).iter().any(|words| cause.detail.contains(words)),
                cause.detail.contains("; or "),
            ) {
                (true, false) => Outcome::FailsWithTheTrueCause,
                (true, true) => Outcome::FailsWithTheTrueCauseAmongOthers,
                (false, _) => Outcome::FailsWithAWrongCause,
            }
        }
    }
}

const NAMED: [Outcome; 2] = [Outcome::FailsWithTheTrueCause, Outcome::FailsWithTheTrueCauseAmongOthers];
const WRONG: [Outcome; 3] = [Outcome::SoundFails, Outcome::FaultPasses, Outcome::FailsWithAWrongCause];

/// Judges the chosen cases and prints each wrong verdict. Returns how often each outcome came.
fn tally(is_chosen: impl Fn(&str) -> bool, sets: &[&[usize]]) -> impl Fn(Outcome) -> usize {
    let (mut counts, mut doubling) = (BTreeMap::new(), 0);
    for (name, case, is_smooth) in cases::all().into_iter().filter(|case| is_chosen(case.0)) {
        let all = trials(name, &case, is_smooth, sets);
        for trial in &all {
            let is_host =
                |own: &&Trial| own.fault.is_none() && (own.scheme, own.set) == (trial.scheme, trial.set);
            let ratio = trial.error / all.iter().find(is_host).unwrap().error;
            let outcome = outcome(trial, ratio >= 2.0);
            doubling += usize::from(ratio >= 2.0);
            *counts.entry(outcome).or_insert(0) += 1;
            if WRONG.contains(&outcome) {
                println!(
                    "{outcome:?}: {}, with {ratio:.1} times the error\n{}\n",
                    trial.label, trial.verdict
                );
            }
        }
        println!("Up to {name}: {doubling} faults double the error; {counts:?}");
    }
    move |outcome| counts.get(&outcome).copied().unwrap_or(0)
}

#[test]
fn two_states_get_no_wrong_verdict() {
    let chosen =
        ["shock", "fan and contact", "shock and contact", "lone contact", "sonic fan", "logarithmic law"];
    let count = tally(|name| chosen.contains(&name), &MESHES);
    assert_eq!(WRONG.map(&count), [0; 3]);
    assert_eq!(count(Outcome::SoundPasses), 6 * 7 * 3);
    assert_eq!(NAMED.map(&count).iter().sum::<usize>(), 99);
    // One mesh misses more, but must blame no more.
    let count = tally(|name| chosen.contains(&name), &[&[200]]);
    assert_eq!([Outcome::SoundFails, Outcome::FailsWithAWrongCause].map(count), [0; 2]);
}

/// The verdict on one faulty code, on 100 and 200 cells.
fn verdict_on(name: &str, scheme: Scheme, fault: Fault) -> Verdict {
    let (_, case, _) = cases::all().into_iter().find(|case| case.0 == name).unwrap();
    let code = Code { problem: case.problem(), scheme, fault: Some(fault) };
    let samples = [100, 200].map(|cells| {
        let [rho, v] = code.solve(cells);
        Samples::from_arrays(&[("rho", &rho), ("v", &v)]).unwrap()
    });
    verify(&case, &samples, Default::default(), &Options::default()).unwrap()
}

#[test]
fn a_jump_in_a_fan_is_blamed_on_the_entropy_condition() {
    let verdict = verdict_on("sonic fan", Scheme::Hll, Fault::NoEntropyFix);
    assert!(!verdict.passed() && verdict.to_string().contains("breaks the entropy condition"), "{verdict}");
}

#[test]
fn slips_in_the_relaxation_are_named() {
    for fault in [Fault::NoRelaxation, Fault::RelaxationTime, Fault::EquilibriumSpeed] {
        let verdict = verdict_on("relaxing queue", Scheme::VanLeer, fault);
        assert!(
            !verdict.passed() && verdict.to_string().contains(true_causes(fault)[0]),
            "{fault:?}:\n{verdict}"
        );
    }
}

#[test]
fn a_wrong_gamma_is_named_where_the_equilibrium_speed_is_right() {
    let verdict = verdict_on("imposed flows", Scheme::VanLeer, Fault::Gamma);
    assert!(verdict.to_string().contains("a wrong gamma in p, and not in V: with about 1.5"), "{verdict}");
}

/// Under stiff relaxation, a greater pressure acts much as that scheme's viscosity does.
#[test]
fn one_mesh_of_a_scheme_that_smears_passes() {
    let wave = "roads.0.initial={rho: '0.2 + 0.6*exp(-(10*(x - 0.5))^2)', v: 0.5}";
    let case = Case::load("relaxing-wave", &["model.relaxation.time=0.02", "end_time=2", wave]).unwrap();
    let [rho, v] = Code { problem: case.problem(), scheme: Scheme::LaxFriedrichs, fault: None }.solve(240);
    let samples = Samples::from_arrays(&[("rho", &rho), ("v", &v)]).unwrap();
    let verdict = verify(&case, &[samples], Default::default(), &Options::default()).unwrap();
    assert!(verdict.passed() && verdict.to_string().contains("one mesh cannot tell smearing"), "{verdict}");
}

/// Each search for a cause takes seconds on these.
const SLOW: [&str; 4] = ["broken wave", "relaxing wave", "relaxing queue", "imposed flows"];

/// The figures of docs/verify.md, which says what the faults that pass have in common.
#[test]
#[ignore = "takes minutes"]
fn rates_on_the_quick_cases() {
    let count = tally(|name| !SLOW.contains(&name), &MESHES);
    assert_eq!(WRONG.map(count), [0, 9, 0]);
}

#[test]
#[ignore = "takes many minutes"]
fn rates_on_the_slow_cases() {
    let count = tally(|name| SLOW.contains(&name), &MESHES);
    assert_eq!(WRONG.map(count), [0, 12, 0]);
}
