//! Every rule gives `differs` to a planted wrong result, and `consistent` to the sound one beside it.

use arz_solver::Constraint::{VMin, WMax, WMin};

use super::lab::{Batch, Lab, variations};
use super::rules::{self, Averages, Judgement, Rule, Verdict};

fn run(case: &str, changes: &str) -> Batch {
    Lab { simd: true, options: Default::default() }
        .batch(case, "scheme.preset=paper", variations([("", changes)]))
        .unwrap()
}

fn densities(case: &str, changes: &str) -> Averages {
    run(case, changes).averages(0, 0, |u| u[0]).unwrap()
}

fn with(road: &Averages, plant: impl Fn(usize, &Averages) -> f64) -> Averages {
    Averages { found: (0..road.found.len()).map(|cell| plant(cell, road)).collect(), ..road.clone() }
}

/// A sound result, and wrong ones.
fn judgements(rule: Rule) -> (Judgement, Vec<Judgement>) {
    let numbers = |printed: &str, sound: f64, [low, high]: [f64; 2]| {
        (
            rule.number(printed, Some(sound)),
            [Some(low), Some(high), Some(f64::NAN), None].map(|x| rule.number(printed, x)).into(),
        )
    };
    let t1a =
        |changes: &str| run("example-5.3-t1a", &format!("cells=60 {changes}")).runs.remove(0).record.outcome;
    let unlimited = || t1a("scheme.variant=nonbp-oedg model.gamma=2 cells=300").violations;
    match rule {
        Rule::Property => (
            rules::property(0, 9, true),
            vec![rules::property(1, 9, true), rules::property(0, 9, false), rules::property(0, 0, true)],
        ),
        Rule::KeepsBounds => {
            let watched =
                |changes: &str| rules::keeps_bounds(&[&t1a(&format!("scheme.watch=local {changes}"))]);
            // Global bounds keep the global property, but not the local one.
            let global = run("example-5.4", "cells=40 scheme.bounds=global scheme.watch=local")
                .runs
                .remove(0)
                .record
                .outcome;
            assert!(global.violations.iter().all(|breach| breach.bounds == arz_solver::Bounds::Local));
            (
                watched(""),
                vec![
                    watched("scheme.variant=nonbp-oedg"),
                    rules::keeps_bounds(&[&global]),
                    rules::keeps_bounds(&[]),
                ],
            )
        }
        Rule::NeedsLimiter => {
            let (limited, plain) = (t1a(""), t1a("scheme.variant=nonbp-oedg"));
            let wrong = vec![
                rules::breaks_early(&[(&plain, 1e-3), (&limited, 1e-3)]),
                rules::loses_positivity(&[&plain]),
            ];
            (rules::breaks_early(&[(&plain, 1e-3)]), wrong)
        }
        Rule::Error => numbers("1.00e-6", 1.9e-6, [4.9e-7, 2.1e-6]),
        Rule::Order => numbers("3.00", 2.6, [2.4, 3.6]),
        Rule::FailureTime => numbers("1.00e-2", 1.2e-2, [6.9e-3, 1.31e-2]),
        // The global bound, where the local one is claimed.
        Rule::Bound => numbers("0.300", 0.302, [0.29, 399.37]),
        Rule::KeepsOrder => (
            rules::keeps_order(Some(2.9), 3.0),
            vec![rules::keeps_order(Some(2.1), 3.0), rules::keeps_order(None, 3.0)],
        ),
        Rule::BrokenBounds => {
            let breaches = unlimited();
            let first = rules::first_breach(&breaches, arz_solver::Site::Average).unwrap().1;
            // Each of these breaks at some time and place.
            let others =
                [&[VMin][..], &[WMin], &[WMax], &[VMin, WMin, WMax]].into_iter().filter(|set| **set != first);
            let wrong = others
                .map(|set| rules::broken_bounds(&breaches, set))
                .chain([rules::broken_bounds(&[], &first)]);
            (rules::broken_bounds(&breaches, &first), wrong.collect())
        }
        Rule::BreachTime => {
            let breaches = unlimited();
            let (time, first) = rules::first_breach(&breaches, arz_solver::Site::Average).unwrap();
            let at = |factor: f64, bounds: &[_]| {
                rules::breach_time(&breaches, bounds, Some(&format!("{:.2e}", factor * time)))
            };
            // A node breaks in the first step, but no average does.
            let wrong = vec![
                at(2.5, &first),
                at(1.0, &[arz_solver::Constraint::CMax]),
                rules::breach_time(&breaches, &first, None),
            ];
            (at(1.5, &first), wrong)
        }
        Rule::Match => {
            let (slow, fast) =
                (densities("example-5.3-t1a", "model.gamma=0"), densities("shock", "cells=300"));
            let shifted = |road| with(road, |cell, road| road.exact[cell.saturating_sub(3)]);
            let planted = [
                with(&slow, |cell, road| road.initial[cell]),
                shifted(&slow),
                shifted(&fast),
                with(&slow, |_, _| f64::NAN),
            ];
            let wrong = planted.map(|road| rules::matches(&[road], true)).into_iter();
            (
                rules::matches(std::slice::from_ref(&slow), true),
                wrong.chain([rules::matches(&[slow], false)]).collect(),
            )
        }
        Rule::Oscillation => {
            let road = densities("example-5.2", "");
            let ripple = with(&road, |cell, road| road.exact[cell] + 0.001 * (cell % 2) as f64);
            // Flattening the wave pays for the variation that the spike adds.
            let spike = with(&road, |cell, road| 0.8 * road.exact[cell] + if cell == 9 { 0.02 } else { 0.0 });
            let judge = |road, said_to| rules::oscillates(road, true, said_to);
            (
                judge(&road, false),
                vec![
                    judge(&ripple, false),
                    judge(&spike, false),
                    judge(&road, true),
                    rules::oscillates(&road, false, false),
                ],
            )
        }
        Rule::Range => {
            let road = densities("example-5.2", "");
            let planted = [
                with(&road, |cell, road| road.exact[cell] + if cell == 9 { 0.02 } else { 0.0 }),
                with(&road, |_, _| 0.6),
                with(&road, |cell, road| if cell == 9 { f64::NAN } else { road.exact[cell] }),
            ];
            let wrong = planted.iter().map(|road| rules::stays_in_range(road, true));
            (rules::stays_in_range(&road, true), wrong.chain([rules::stays_in_range(&road, false)]).collect())
        }
        Rule::Overshoot => {
            let judge = |peak, said_to| rules::overshoots(peak, 10.0, said_to);
            (
                judge(Some(11.0), true),
                vec![
                    judge(Some(10.1), true),
                    judge(Some(11.0), false),
                    judge(None, true),
                    judge(None, false),
                ],
            )
        }
        Rule::Mitigation => {
            let judge = |with, without| rules::mitigates([with, Some(without)], 10.0);
            (
                judge(Some(30.0), 424.0),
                vec![judge(Some(424.0), 424.0), judge(Some(10.0), 10.0), judge(None, 424.0)],
            )
        }
    }
}

#[test]
fn every_rule_can_fail() {
    for rule in Rule::ALL {
        let (sound, wrong) = judgements(rule);
        assert_eq!((sound.rule, sound.verdict), (rule, Verdict::Consistent), "{}", sound.computed);
        assert!(!wrong.is_empty());
        for (index, wrong) in wrong.into_iter().enumerate() {
            assert_eq!((wrong.rule, wrong.verdict), (rule, Verdict::Differs), "{index}: {}", wrong.computed);
        }
    }
}
