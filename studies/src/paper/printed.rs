//! The paper's printed values, as text so that their digits are kept.

use arz_solver::Constraint::{self, CMax, CMin, Rho, VMin, WMax, WMin};

pub fn value(printed: &str) -> f64 {
    printed.parse().unwrap_or(f64::NAN)
}

/// N of Table 1. The mesh has 2N cells on [0, 2].
pub const TABLE_1_MESHES: [usize; 6] = [10, 20, 40, 80, 160, 320];

/// Table 1, for γ = 0, 1 and 2.
pub const TABLE_1_ERRORS: [[&str; 6]; 3] = [
    ["9.95e-6", "2.24e-6", "4.64e-7", "5.13e-8", "7.70e-9", "9.79e-10"],
    ["1.02e-4", "1.73e-5", "3.48e-7", "4.68e-8", "9.97e-9", "5.65e-10"],
    ["1.02e-4", "1.72e-5", "3.48e-7", "4.66e-8", "5.54e-9", "5.64e-10"],
];
pub const TABLE_1_ORDERS: [[&str; 5]; 3] = [
    ["2.15", "2.27", "3.18", "2.74", "2.97"],
    ["2.57", "5.63", "2.89", "2.23", "4.14"],
    ["2.57", "5.63", "2.90", "3.07", "3.30"],
];

/// Table 2: N, and the failure times for γ = 0, 1 and 2.
pub const TABLE_2: [(usize, [&str; 3]); 2] =
    [(160, ["2.17e-2", "1.81e-2", "1.51e-2"]), (320, ["1.74e-2", "9.03e-3", "9.08e-3"])];

/// A test of Table 3, with its row of Table 4.
pub struct RiemannTest {
    pub name: &'static str,
    pub gamma: u32,
    pub broken: &'static [Constraint],
    /// `None` for the first time step.
    pub time: Option<&'static str>,
}

impl RiemannTest {
    const fn new(
        name: &'static str,
        gamma: u32,
        broken: &'static [Constraint],
        time: Option<&'static str>,
    ) -> Self {
        Self { name, gamma, broken, time }
    }

    pub fn case(&self) -> String {
        format!("example-5.3-{}", self.name.to_lowercase())
    }

    pub fn label(&self) -> String {
        format!("{}, γ = {}", self.name, self.gamma)
    }
}

pub const RIEMANN_TESTS: [RiemannTest; 12] = [
    RiemannTest::new("T1a", 0, &[WMin], Some("6.17e-3")),
    RiemannTest::new("T1a", 2, &[VMin], Some("5.99e-3")),
    RiemannTest::new("T1b", 1, &[CMax], Some("1.37e-2")),
    RiemannTest::new("T1b", 2, &[VMin], Some("6.05e-3")),
    RiemannTest::new("T2a", 0, &[Rho, WMin], None),
    RiemannTest::new("T2a", 1, &[Rho, VMin, WMin, CMin], None),
    RiemannTest::new("T2a", 2, &[Rho], Some("1.00e-2")),
    RiemannTest::new("T2b", 0, &[Rho], Some("4.45e-5")),
    RiemannTest::new("T2b", 1, &[WMax], Some("3.88e-4")),
    RiemannTest::new("T2b", 2, &[WMax], Some("5.33e-4")),
    RiemannTest::new("T3", 0, &[Rho], Some("4.22e-4")),
    RiemannTest::new("T3", 2, &[VMin], Some("2.52e-3")),
];

/// The time of the figure that drops w ≤ w_max in test T2b.
pub const T2B_TIME: &str = "0.0309";
/// Example 5.4's global upper bound on w, and the local one near x = 0.25.
pub const W_BOUNDS: [&str; 2] = ["399.37", "0.30"];
