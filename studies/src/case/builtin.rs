//! The cases that `arz` carries with it, from the folder `cases/`.

macro_rules! cases {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../cases/", $name, ".yaml")))),*] };
}

/// Each case's name and text.
pub const ALL: &[(&str, &str)] = cases!(
    "example-5.1",
    "example-5.2",
    "example-5.3-t1a",
    "example-5.3-t1b",
    "example-5.3-t2a",
    "example-5.3-t2b",
    "example-5.3-t3",
    "example-5.4",
    "example-5.5",
    "example-5.6",
    "example-5.7-hb",
    "example-5.7-ghmw",
    "example-5.8",
    "example-5.9",
    "example-5.10",
    "nonlinear-wave",
    "shock",
    "contact",
    "uniform-speed",
    "standing-queue",
    "platoons",
    "convoy",
    "ripples",
    "breaking-wave",
    "relaxing-wave",
    "jamiton",
    "stop-and-go",
    "lane-drop",
    "ramp-meter",
    "manufactured"
);

pub fn text(name: &str) -> Option<&'static str> {
    ALL.iter().find(|case| case.0 == name).map(|case| case.1)
}
