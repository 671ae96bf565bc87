//! Local and global bounds, and the wave speeds of Lemma 2.5.

use arz_solver::{
    Bounds, Constraint, FirstBounds, Model, Preset, Problem, Profile, RiemannSolution, Road, Settings,
    Simulation, State, Variant, WaveSpeed, lobatto_rule, theory,
};
use proptest::prelude::*;

use crate::{assert_in_bounds, models, seeded, solve, states};

fn road(model: Model, cells: usize, initial: Profile, end_time: f64) -> Problem {
    Problem::new(model, vec![Road::new("main", [0.0, 1.0], cells, initial)], end_time)
}

/// Example 5.4: the largest velocity at any node and step left of x = 0.6, where the exact one is at most 10.
fn peak_on_the_left(cells: usize, settings: Settings) -> f64 {
    let pieces = vec![(0.25, State::new(1e-12, 10.0)), (0.985, State::new(0.8, 0.5))];
    let problem =
        road(Model::new(0.0, 0.9).unwrap(), cells, Profile::steps(pieces, State::new(0.5, 400.0)), 0.0305);
    let (mut run, mut peak, nodes) =
        (Simulation::new(&problem, &settings).unwrap(), 0f64, lobatto_rule(settings.degree));
    let watch = |run: &Simulation| {
        for cell in run.cells(0).take_while(|cell| cell.x < 0.6) {
            peak = nodes.iter().map(|node| problem.model.state(cell.at(node.0)).v).fold(peak, f64::max);
        }
        true
    };
    run.advance_while(problem.end_time, watch).unwrap();
    assert_in_bounds(&run);
    peak
}

#[test]
fn local_bounds_keep_a_far_fast_wave_from_raising_the_overshoot() {
    for preset in [Preset::Robust, Preset::Paper] {
        let peak = |cells: usize, variant: Variant, degree: usize, change: fn(&mut Settings)| {
            let mut settings = Settings::new(preset, variant, degree);
            settings.first_bounds = FirstBounds::Data;
            change(&mut settings);
            peak_on_the_left(cells, settings)
        };
        let local = [
            peak(300, Variant::BpOedg, 2, |_| ()),
            peak(300, Variant::BpDg, 2, |_| ()),
            peak(200, Variant::BpOedg, 2, |_| ()),
            peak(201, Variant::BpOedg, 2, |settings| settings.cfl *= 0.5),
            peak(100, Variant::BpOedg, 3, |_| ()),
        ];
        assert!(local.iter().all(|peak| (10.0..60.0).contains(peak)), "{preset}: {local:?}");
        assert!(peak(300, Variant::BpOedg, 2, |settings| settings.bounds = Bounds::Global) > 300.0);
        assert!(
            preset == Preset::Robust
                || peak(300, Variant::BpOedg, 2, |settings| settings.thin_guard = false) > 300.0
        );
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn the_monitor_finds_the_local_bounds_kept(
        model in models(), [left, middle, right] in [states(-12.0), states(-3.0), states(-12.0)], degree in 1usize..=4,
        preset in prop::sample::select(vec![Preset::Robust, Preset::Paper]),
        variant in prop::sample::select(vec![Variant::BpOedg, Variant::BpDg, Variant::Godunov]),
    ) {
        let mut settings = Settings::new(preset, variant, degree);
        (settings.watch, settings.first_bounds) = (Bounds::Local, FirstBounds::Data);
        let run = solve(&road(model, 16, Profile::steps(vec![(0.3, left), (0.5, middle)], right), 0.05), &settings);
        prop_assert_eq!(run.violations(), []);
    }
}

#[test]
fn the_monitor_finds_each_local_bound_that_global_bounds_break() {
    // The outer states make the global domain far wider than that about the middle jump.
    let state = |rho, v, c| State { rho, v, c };
    let pieces =
        vec![(0.02, state(0.01, 0.0, 0.5)), (0.5, state(0.02, 1.5, 1.3)), (0.98, state(0.9, 0.1, 0.8))];
    let problem =
        road(Model::new(1.0, 1.0).unwrap(), 400, Profile::steps(pieces, state(0.1, 9.0, 2.0)), 0.01);
    let mut settings = Settings::new(Preset::Robust, Variant::BpDg, 3);
    (settings.watch, settings.bounds) = (Bounds::Local, Bounds::Global);
    let run = solve(&problem, &settings);
    assert!(run.violations().iter().all(|breach| breach.bounds == Bounds::Local));
    for bound in [Constraint::VMin, Constraint::WMin, Constraint::WMax, Constraint::CMin, Constraint::CMax] {
        assert!(
            run.violations().iter().any(|breach| breach.constraint == bound),
            "{bound}: {:?}",
            run.violations()
        );
    }
    // Far from any wave the domain is the state's own, relaxed by √(Δx/length).
    let domain = run.invariant_domain(0, 100);
    assert!(
        (domain.v_min - 1.5 * 0.95).abs() < 1e-6 && (domain.c[1] - 1.3 * 1.05).abs() < 1e-6,
        "{domain:?}"
    );
}

#[test]
fn the_lemmas_wave_speeds_set_the_step_and_converge() {
    let (model, left, right) = (Model::new(2.0, 0.9).unwrap(), State::new(0.8, 0.1), State::new(0.5, 0.2));
    // By hand: the standard speed is 0.676, and the mean of the splitting has ρ from 0.65 − 0.01/0.676 to 0.65.
    let corrected = 0.2 + 0.9 * 0.65f64.powi(3) / 0.5;
    let printed = 0.2 + 0.9 * 0.65f64.powi(3) / (0.65 - 0.01 / 0.676) / 0.5;
    assert!((theory::alpha_max(&model, left, right) - corrected).abs() < 1e-14);
    assert!((theory::alpha_max_as_printed(&model, left, right) - printed).abs() < 1e-14);
    for (kind, alpha) in [(WaveSpeed::Lemma, corrected), (WaveSpeed::LemmaAsPrinted, printed)] {
        let mut settings = Settings::new(Preset::Paper, Variant::BpOedg, 2);
        settings.wave_speed = kind;
        let mut run =
            Simulation::new(&road(model, 100, Profile::steps(vec![(0.5, left)], right), 0.4), &settings)
                .unwrap();
        run.advance_while(0.4, |_| false).unwrap();
        assert!((run.time() * alpha / (0.08 * 0.01) - 1.0).abs() < 1e-12, "{kind}");
        run.advance_to(0.4).unwrap();
        assert_in_bounds(&run);
        let exact = RiemannSolution::new(model, left, right);
        let error: f64 = run
            .cells(0)
            .map(|cell| cell.dx * (cell.average[0] - exact.sample((cell.x - 0.5) / 0.4).rho).abs())
            .sum();
        assert!(error < 3e-3, "{kind}: {error}");
    }
}
