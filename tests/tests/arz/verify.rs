//! `verify` on the output of a small finite-volume code, sound and with faults planted in it.

use std::f64::consts::TAU;

use crate::harness::{Reply, Sandbox, column, largest_difference};

#[derive(Clone, Copy, PartialEq)]
enum Case {
    Wave,
    FanAndContact,
    Shock,
}

#[derive(Clone, Copy)]
struct Code {
    case: Case,
    second_order: bool,
    /// Second order with no slope limiter.
    unlimited: bool,
    conservative: bool,
    gamma: f64,
    end_time: f64,
    /// How far the mesh is from uniform.
    grading: f64,
}

fn sound(case: Case) -> Code {
    let end_time = if case == Case::Wave { 0.2 } else { 0.4 };
    Code {
        case,
        second_order: false,
        unlimited: false,
        conservative: true,
        gamma: 2.0,
        end_time,
        grading: 0.0,
    }
}

impl Code {
    fn velocity(&self, [rho, y]: [f64; 2]) -> f64 {
        y / rho - rho.powf(self.gamma) / self.gamma
    }

    fn rate(&self, u: &[[f64; 2]], widths: &[f64]) -> Vec<[f64; 2]> {
        let n = u.len() as isize;
        let at =
            |j: isize| u[if self.case == Case::Wave { j.rem_euclid(n) } else { j.clamp(0, n - 1) } as usize];
        let primitive = |j: isize| [at(j)[0], self.velocity(at(j))];
        let trace = |j: isize, side: f64| {
            let [rho, v] = [0, 1].map(|i| {
                let (a, b) = (primitive(j)[i] - primitive(j - 1)[i], primitive(j + 1)[i] - primitive(j)[i]);
                let limited = if self.second_order && a * b > 0.0 { 2.0 * a * b / (a + b) } else { 0.0 };
                primitive(j)[i] + 0.5 * side * if self.unlimited { 0.5 * (a + b) } else { limited }
            });
            [rho, rho * (v + rho.powf(self.gamma) / self.gamma)]
        };
        let diffusion = if self.unlimited { 0.01 } else { 0.8 };
        let flux = |j: isize| {
            let (left, right) = (trace(j, 1.0), trace(j + 1, -1.0));
            [0, 1].map(|i| {
                0.5 * (self.velocity(left) * left[i] + self.velocity(right) * right[i]
                    - diffusion * (right[i] - left[i]))
            })
        };
        // The product rule, with the gradient of v weighted by the upstream cell: consistent, but not
        // conservative.
        let advective = |j: isize, i: usize| {
            let [here, before, after] = [at(j), at(j - 1), at(j + 1)];
            0.5 * self.velocity(here) * (before[i] - after[i])
                + 0.5 * before[i] * (self.velocity(before) - self.velocity(after))
                + 0.4 * (after[i] - 2.0 * here[i] + before[i])
        };
        let change = |j: isize, i: usize| {
            if self.conservative { flux(j - 1)[i] - flux(j)[i] } else { advective(j, i) }
        };
        (0..n).map(|j| [0, 1].map(|i| change(j, i) / widths[j as usize])).collect()
    }

    /// Heun's method, from the data at the cells' centres.
    fn table(&self, cells: usize) -> String {
        let faces: Vec<f64> = (0..=cells)
            .map(|j| j as f64 / cells as f64)
            .map(|s| s + self.grading * (TAU * s).sin())
            .collect();
        let (x, widths): (Vec<f64>, Vec<f64>) =
            faces.windows(2).map(|pair| (0.5 * (pair[0] + pair[1]), pair[1] - pair[0])).unzip();
        let data = |&x: &f64| match self.case {
            Case::Wave => (0.4 + 0.2 * (TAU * x).sin(), 0.5 + 0.1 * (TAU * x).cos()),
            Case::FanAndContact => [(0.8, 0.1), (0.5, 0.2)][usize::from(x > 0.5)],
            Case::Shock => [(0.4, 0.42), (0.9, 0.095)][usize::from(x > 0.5)],
        };
        let mut u: Vec<[f64; 2]> =
            x.iter().map(data).map(|(rho, v)| [rho, rho * (v + rho.powf(self.gamma) / self.gamma)]).collect();
        let (steps, add) = (cells, |u: &[[f64; 2]], factor: f64, rate: Vec<[f64; 2]>| -> Vec<[f64; 2]> {
            u.iter().zip(rate).map(|(u, rate)| [u[0] + factor * rate[0], u[1] + factor * rate[1]]).collect()
        });
        for dt in std::iter::repeat_n(self.end_time / steps as f64, steps) {
            let (first, half) = (self.rate(&u, &widths), 0.5 * dt);
            let second = self.rate(&add(&u, dt, first.clone()), &widths);
            u = add(&add(&u, half, first), half, second);
        }
        x.iter().zip(u).fold("x,rho,v\n".to_owned(), |table, (x, u)| {
            table + &format!("{x},{},{}\n", u[0], self.velocity(u))
        })
    }

    fn verify_on(&self, meshes: &[usize], options: &str) -> Reply {
        let sandbox = Sandbox::new();
        meshes.iter().for_each(|&cells| sandbox.write(&format!("{cells}.csv"), self.table(cells)));
        let case = ["nonlinear-wave", "example-5.2 --set model.v_ref=1", "shock"][self.case as usize];
        let files: Vec<String> = meshes.iter().map(|cells| format!("{cells}.csv")).collect();
        sandbox.arz(&format!("verify {case} {} {options}", files.join(" ")))
    }

    fn verify(&self, options: &str) -> Reply {
        self.verify_on(&[200, 50, 100], options)
    }
}

#[test]
fn sound_codes_pass() {
    for case in [Case::Wave, Case::FanAndContact, Case::Shock] {
        for second_order in [false, true] {
            let code = Code { second_order, ..sound(case) };
            let expected = if case == Case::Wave {
                format!("--expect-order {}", 1 + u8::from(second_order))
            } else {
                String::new()
            };
            code.verify(&expected).exits(0).says(&["Verdict: PASS"]);
            code.verify_on(&[101], "").exits(0);
            Code { grading: 0.05, ..code }.verify("").exits(0);
        }
    }
}

#[test]
fn it_says_what_order_to_expect() {
    sound(Case::Shock)
        .verify("")
        .says(&["a shock, which limits any scheme to order 1", "cap the order at 2"]);
    sound(Case::FanAndContact).verify("--expect-order 2").exits(1).says(&["p/(p + 1)", "only a smooth case"]);
}

#[test]
fn a_non_conservative_update_fails() {
    Code { conservative: false, ..sound(Case::Wave) }
        .verify("")
        .exits(1)
        .says(&["not conservative", "FAIL (conservation"]);
    Code { conservative: false, ..sound(Case::Shock) }
        .verify("")
        .exits(1)
        .says(&["not conservative", "misplaced wave: the shock"]);
}

#[test]
fn a_wrong_gamma_or_end_time_is_named() {
    for case in [Case::Wave, Case::FanAndContact] {
        let code = Code { second_order: true, ..sound(case) };
        for meshes in [&[100, 200][..], &[200]] {
            Code { gamma: 1.0, ..code }.verify_on(meshes, "").exits(1).says(&["wrong gamma: with about"]);
            Code { end_time: 1.2 * code.end_time, ..code }
                .verify_on(meshes, "")
                .exits(1)
                .says(&["wrong end time: with about"]);
        }
    }
}

#[test]
fn a_first_order_code_that_claims_second_order_fails() {
    sound(Case::Wave).verify("--expect-order 2").exits(1).says(&["FAIL (order)", "the expected order 2"]);
}

#[test]
fn oscillation_fails() {
    Code { unlimited: true, ..sound(Case::FanAndContact) }
        .verify("")
        .exits(1)
        .says(&["spurious oscillation"]);
}

#[test]
fn broken_bounds_are_located() {
    let sandbox = Sandbox::new();
    let table = sound(Case::Shock).table(50);
    let row = table.lines().find(|row| row.starts_with("0.11")).unwrap();
    for (values, symptom) in [
        ("-1e-9,0.42", "negative density"),
        ("NaN,0.42", "NaN"),
        ("0.4,-0.1", "v ≥ v_min"),
        ("0.4,0.6", "w ≤ w_max"),
    ] {
        sandbox.write("bad.csv", table.replace(row, &format!("0.11,{values}")));
        sandbox.arz("verify shock bad.csv --out out").exits(1).says(&[symptom, "x = 0.11 in bad.csv"]);
    }
}

#[test]
fn it_reads_our_own_solutions_and_agrees_with_their_errors() {
    let sandbox = Sandbox::new();
    for case in ["nonlinear-wave --degree 3", "example-5.7-ghmw", "case.yaml --set output_times=[0.1]"] {
        let mut errors = Vec::new();
        for cells in [40, 80] {
            sandbox.ok(&format!("run {case} --cells {cells}"));
            sandbox.write(&format!("{cells}.csv"), sandbox.read("out/solution.csv"));
            errors.push(sandbox.figure("/errors/rho/l1_averages"));
        }
        sandbox.ok(&format!("verify {case} 40.csv 80.csv"));
        assert!(
            largest_difference(&column(&sandbox.rows("out/convergence.csv"), "l1_rho"), &errors) < 1e-12,
            "{case}"
        );
    }
    sandbox
        .arz("verify case.yaml 40.csv --set end_time=0.25")
        .exits(1)
        .says(&["wrong end time: 40.csv is at t = 0.2"]);
}

#[test]
fn point_values_taken_for_averages_are_recognised() {
    let sandbox = Sandbox::new();
    for cells in [20, 40] {
        let row = |j: u32| {
            let x = 2.0 * (f64::from(j) + 0.5) / f64::from(cells);
            format!(
                "{x},{}\n",
                0.05 * (1.0 + (TAU / 2.0 * (x - 0.0075)).cos())
                    + 1e-8
                    + f64::from(cells).powi(-5) * (TAU * x).sin()
            )
        };
        sandbox.write(&format!("{cells}.csv"), format!("x,rho\n{}", (0..cells).map(row).collect::<String>()));
    }
    sandbox
        .arz("verify example-5.1 20.csv 40.csv --expect-order 5")
        .exits(1)
        .says(&["look like point values"]);
    sandbox.ok("verify example-5.1 20.csv 40.csv --expect-order 5 --points");
}

#[test]
fn files_that_do_not_fit_the_case_are_bad_input() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", sound(Case::Shock).table(20));
    sandbox.refuses("verify shock a.csv --set roads.0.domain=[0,2]", &["a.csv: line 21", "do not cover"]);
    sandbox.refuses("verify example-5.5 a.csv", &["no column `road`"]);
    sandbox.refuses("verify shock a.csv a.csv", &["both have 20 cells"]);
    sandbox.refuses("verify shock a.csv --expect-order 1", &["two meshes"]);
}

#[test]
fn our_own_schemes_pass_where_errors_scatter_or_fall_slowly() {
    let sandbox = Sandbox::new();
    let shock_and_contact = "case.yaml --set 'roads.0.initial=[{until: 0.5, rho: 0.5, v: 0.6}, {rho: 0.1, v: 0.2}]' --set end_time=0.5";
    for case in ["shock", "contact", "example-5.3-t1b", shock_and_contact] {
        for variant in ["godunov", "bp-oedg"] {
            for cells in [100, 200, 400] {
                sandbox.ok(&format!("run {case} --variant {variant} --cells {cells}"));
                sandbox.write(&format!("{cells}.csv"), sandbox.read("out/solution.csv"));
            }
            sandbox.ok(&format!("verify {case} 100.csv 200.csv 400.csv"));
            sandbox.ok(&format!("verify {case} 200.csv"));
        }
    }
}

#[test]
fn a_leak_or_a_wrong_velocity_fails_and_rounding_does_not() {
    let (sandbox, table) = (Sandbox::new(), Code { second_order: true, ..sound(Case::Shock) }.table(100));
    let judge = |change: fn(f64, f64) -> String| {
        let row = |row: &str| {
            let numbers: Vec<f64> = row.split(',').map(|field| field.parse().unwrap()).collect();
            format!("{},{}\n", numbers[0], change(numbers[1], numbers[2]))
        };
        sandbox.write("a.csv", format!("x,rho,v\n{}", table.lines().skip(1).map(row).collect::<String>()));
        sandbox.arz("verify shock a.csv --no-plots")
    };
    judge(|rho, v| format!("{rho:.3},{v:.3}")).exits(0);
    judge(|rho, v| format!("{},{v}", 0.995 * rho)).exits(1).says(&["vehicles are lost"]);
    judge(|rho, _| format!("{rho},0.25")).exits(1).says(&["v is off by"]);
    judge(|rho, _| format!("{rho},NaN")).exits(1).says(&["velocity is NaN"]);
}

/// The verdict on a second-order code's smooth wave, with each row's ρ and v written anew for its mesh.
fn rewritten(options: &str, change: impl Fn(usize, f64, f64) -> String) -> Reply {
    let sandbox = Sandbox::new();
    for cells in [100, 200] {
        let row = |row: &str| {
            let numbers: Vec<f64> = row.split(',').map(|field| field.parse().unwrap()).collect();
            format!("{},{}\n", numbers[0], change(cells, numbers[1], numbers[2]))
        };
        let table = Code { second_order: true, ..sound(Case::Wave) }.table(cells);
        let header = if change(cells, 1.0, 1.0).contains(',') { "x,rho,v" } else { "x,rho" };
        sandbox.write(
            &format!("{cells}.csv"),
            format!("{header}\n{}", table.lines().skip(1).map(row).collect::<String>()),
        );
    }
    sandbox.arz(&format!("verify nonlinear-wave 100.csv 200.csv --no-plots {options}"))
}

#[test]
fn a_right_density_does_not_hide_other_slips() {
    rewritten("--expect-order 2", |_, rho, v| format!("{rho},{v}")).exits(0);
    rewritten("", |_, rho, v| format!("{rho},{}", v + 0.005)).exits(1).says(&["refining does not help"]);
    rewritten("", |_, rho, v| format!("{},{v}", 1000.0 * rho)).exits(1).says(&["FAIL (units)"]);
    rewritten("", |cells, rho, _| if cells == 100 { rho.to_string() } else { format!("{rho},NaN") })
        .exits(1)
        .says(&["velocity is NaN"]);
    rewritten("", |_, rho, v| format!("{rho:.3},{v:.3}")).exits(0);
    rewritten("--expect-order 4", |_, rho, v| format!("{rho:.3},{v:.3}"))
        .exits(1)
        .says(&["print more digits"]);
}
