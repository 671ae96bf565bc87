//! Whole figures of awkward data.

use resvg::tiny_skia::Pixmap;

use super::{Chart, Fate, Figure, Format, Heatmap, Line, Series, SurvivalMap, convergence};

const AWKWARD: [f64; 12] = [
    0.0,
    5e-324,
    1e-300,
    1e-20,
    1.0,
    1.0 + f64::EPSILON,
    1.000001,
    -1.0,
    f64::MAX,
    f64::MIN,
    f64::INFINITY,
    f64::NAN,
];

fn svg(figure: &Figure) -> String {
    String::from_utf8(Format::Svg.encode(figure).unwrap()).unwrap()
}

fn picture(figure: &Figure) -> Pixmap {
    Pixmap::decode_png(&Format::Png.encode(figure).unwrap()).unwrap()
}

/// Asserts that every number is finite, and that every line stays on the picture.
fn assert_sound(figure: &Figure, what: &str) {
    let svg = svg(figure);
    assert!(!svg.contains("NaN\n") && !svg.contains("inf\n"), "{what}");
    let numbers = |attribute: &str| -> Vec<i32> {
        let values = svg.split(attribute).skip(1).flat_map(|rest| rest.split('"').next());
        values
            .flat_map(|value| value.trim().split([' ', ',']))
            .map(|number| number.parse().unwrap())
            .collect()
    };
    let size = numbers("viewBox=\"");
    for point in numbers("points=\"").chunks(2) {
        assert!((1..size[2]).contains(&point[0]) && (1..size[3]).contains(&point[1]), "{what}: {point:?}");
    }
}

#[test]
fn any_two_values_make_a_sound_figure() {
    for (a, b) in AWKWARD.into_iter().flat_map(|a| AWKWARD.map(|b| (a, b))) {
        let series = || vec![Series::new("", Line::Marked(1), [(a, a), (b, b)])];
        let chart = Chart::new("", "x", "y", series());
        let mut window = Chart::new("", "x", "y", series()).zoom(0.0, 1e-9);
        window.y.range = Some([0.0, 1e-9]);
        let charts = [
            chart.clone().zoom(a, b),
            chart.clone().zoom(a, b).log_x(),
            Chart { guides: vec![2.0], ..convergence::chart("", "error", series()) },
            window,
            chart,
        ];
        assert_sound(&Figure::new(3, charts), &format!("charts of {a:e} and {b:e}"));
    }
}

fn heatmap(range: [f64; 2], rows: Vec<(f64, Vec<f64>)>) -> Figure {
    Figure::new(1, [Heatmap { title: String::new(), quantity: "ρ", range, domain: [0.0, 1.0], rows }])
}

#[test]
fn a_diagram_of_any_value_or_of_none_is_sound() {
    for value in AWKWARD {
        let rows = vec![(0.0, vec![0.5, value]), (value, vec![value, 0.5])];
        assert_sound(&heatmap([0.5, value], rows), &format!("a diagram of {value:e}"));
    }
    assert_sound(&heatmap([0.0, 1.0], Vec::new()), "no rows");
    assert_sound(&heatmap([0.0, 1.0], vec![(0.0, Vec::new()), (1.0, Vec::new())]), "no columns");
}

#[test]
fn a_diagram_has_time_upwards_and_x_to_the_right() {
    let picture = picture(&heatmap(
        [0.0, 1.0],
        vec![(0.0, vec![0.0, 0.0]), (0.5, vec![0.0, 1.0]), (1.0, vec![0.0, 1.0])],
    ));
    let yellow = |across: u32, down: u32| {
        let pixel = picture.pixel(picture.width() * across / 10, picture.height() * down / 10).unwrap();
        pixel.green() > 200 && pixel.blue() < 100
    };
    assert_eq!([yellow(3, 2), yellow(7, 2), yellow(3, 8), yellow(7, 8)], [false, true, false, false]);
}

#[test]
fn dashes_are_patterns_and_nothing_is_translucent() {
    let lines = [Line::Solid(0), Line::Solid(7), Line::Solid(14), Line::Printed(0), Line::Reference];
    let series = lines.map(|line| Series::new("", line, [(0.0, 0.0), (1.0, 1.0)]));
    let svg = svg(&Figure::new(1, [Chart::new("", "x", "y", series)]));
    let patterns: Vec<_> = svg.split("stroke-dasharray=\"").skip(1).map(|rest| &rest[..5]).collect();
    assert_eq!(patterns, ["20 30", "20 20", "70 20", "50 30"]);
    assert!(!svg.contains("opacity"));
}

#[test]
fn a_name_is_only_text_and_the_picture_has_its_true_size() {
    let name = "<b> opacity=\"1\"\u{1}\u{ffff}";
    let figure = Figure::new(1, [Chart::new("", name, "y", [])]);
    assert!(svg(&figure).contains("&lt;b&gt; opacity=&quot;1&quot;  \n"));
    let picture = picture(&figure);
    assert_eq!((picture.width(), picture.height()), (1400, 985));
}

#[test]
fn a_survival_map_names_every_row_and_column() {
    let rows = (0..60).map(|row| (format!("row {row}"), vec![Fate::InBounds, Fate::BrokeDown])).collect();
    let svg = svg(&Figure::new(1, [SurvivalMap { schemes: vec!["one".into(), "two".into()], rows }]));
    let counts = ["\nrow ", "\none\n", "\ntwo\n", "✕"].map(|text| svg.matches(text).count());
    assert_eq!(counts, [60, 1, 1, 61]);
}
