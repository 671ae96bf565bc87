//! Single kernels on a real state, for the benchmarks.

use std::hint::black_box;

use super::Dg;
use super::kernels::bounds::UpdateBounds;
use super::kernels::limiter::{Enforce, Local};
use super::kernels::oe::Damp;
use super::kernels::positivity::KeepPositive;
use super::kernels::primitives::Primitives;
use super::kernels::survey::Survey;
use super::kernels::{nodes, volume};
use super::sources::Moment;
use super::stage::watch;
use super::tile::Tile;
use crate::flux::{lax_friedrichs, sharp_speed};
use crate::pressure::Pressure;
use crate::run::{Method, Run};
use crate::setup::Setup;
use crate::simd::{Kernel, Lanes, Unit};
use crate::{InvalidInput, Problem, Settings};

/// A scheme a few steps into its run. Each method is one pass of a kernel over every cell, with a step so
/// short that it leaves the state as it is.
pub struct KernelBench {
    setup: Setup,
    run: Run,
    dg: Dg,
}

/// The volume term alone, which the scheme computes inside a fused kernel.
struct Volume<'a>(&'a Tile);

impl Kernel for Volume<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let (now, mut total) = (self.0.now.view::<N>(), [zero; N]);
        for at in self.0.runs[0].clone().step_by(V::WIDTH) {
            for component in 0..self.0.now.components {
                let flux = nodes(&now.load(zero, at, component));
                let change = volume::residual(&flux, flux[0], flux[N - 1]);
                for m in 0..N {
                    total[m] = total[m] + change[m];
                }
            }
        }
        black_box(total);
    }
}

/// The flux alone, with the pressure at two traces and the wave speed.
struct Flux<'a>(&'a Tile, Pressure);

impl Kernel for Flux<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let (now, pressure, mut total) = (self.0.now.view::<N>(), self.1, zero);
        for at in self.0.runs[0].clone().step_by(V::WIDTH) {
            let (left, right) =
                (pressure.point(now.trace(zero, at, 1)), pressure.point(now.trace(zero, at, 0)));
            let alpha = sharp_speed(&pressure, left.v, left.w, right.v);
            for i in 0..pressure.components() {
                total = total + lax_friedrichs([left.u[i], right.u[i]], [left.v, right.v], alpha);
            }
        }
        black_box(total);
    }
}

impl KernelBench {
    /// The kernels that [`pass`](Self::pass) knows. Advance, limiter and survey include a pressure pass.
    pub const KERNELS: [&str; 9] =
        ["volume", "flux", "advance", "oe", "positivity", "bounds", "pressure", "limiter", "survey"];

    /// Sets the scheme up.
    pub fn new(problem: &Problem, settings: &Settings) -> Result<Self, InvalidInput> {
        let setup = Setup::new(problem.clone(), settings.clone())?;
        let mut run = Run::new(&setup);
        let mut dg = Dg::new(&setup, &mut run, Unit::choose(settings.simd));
        dg.skips_constants = false;
        for _ in 0..3 {
            dg.step(&setup, &mut run, problem.end_time)
                .map_err(|_| InvalidInput::new("the scheme broke down"))?;
        }
        Ok(Self { setup, run, dg })
    }

    /// One pass of the named kernel.
    pub fn pass(&mut self, kernel: &str) {
        const TINY: f64 = 1e-100;
        let Self { setup, run, dg } = self;
        if kernel == "advance" {
            return dg.advance(
                setup,
                run,
                Moment { index: 1, dt: TINY, time: run.time, settled: false },
                None,
                false,
            );
        }
        let (unit, modes, vicinity, watch, global) =
            (dg.unit, dg.modes, &dg.tools[0].vicinity(setup, &run.ends), &watch(run), &run.domain);
        dg.mesh.sweep(|_, tile, scratch| match kernel {
            "volume" => unit.run(modes, Volume(tile)),
            "flux" => unit.run(modes, Flux(tile, dg.tools[0].pressure)),
            "oe" => unit.run(
                modes,
                Damp { tile, scratch, rings: &dg.ring_jumps, tau: 1e-12, scales: [1.0; 3], least_norm: 0.0 },
            ),
            "positivity" => unit.run(modes, KeepPositive(&dg.floors, tile)),
            "bounds" => unit.run(modes, UpdateBounds { tile, vicinity, global, first: true }),
            _ => {
                unit.run(
                    modes,
                    Primitives { tile, scratch, pressure: &dg.tools[0].pressure, extremes: true },
                );
                if kernel == "limiter" {
                    unit.run(
                        modes,
                        Enforce {
                            tile,
                            scratch,
                            limiter: &dg.tools[0].limiter,
                            global,
                            local: Local::FromStart(vicinity),
                        },
                    );
                } else if kernel == "survey" {
                    unit.run(
                        modes,
                        Survey { tile, scratch, pressure: &dg.tools[0].pressure, watch, sharp: true },
                    );
                }
            }
        });
    }
}
