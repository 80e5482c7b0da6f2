//! The figures as SVG pictures.

/// A file's name, and for each tool the percent of its size and the MB/s each way.
pub type Row = (String, Vec<[f64; 3]>);

/// A level, with the same figures.
pub type Step = (u32, [f64; 3]);

const TITLES: [&str; 3] = ["Size, % (less is better)", "Compression, MB/s", "Extraction, MB/s"];

/// Told apart with any common colour blindness (Okabe and Ito).
const COLOURS: [&str; 4] = ["#d55e00", "#0072b2", "#56b4e9", "#999999"];

const GRID: &str = "#e4e4e4";

const NAMES: usize = 190;
const COLUMN: usize = 220;
const LONGEST_BAR: f64 = 170.0;
const BAR: usize = 13;
const TOP: usize = 62;

/// A row of bars for each file, and a column for each measure.
pub fn draw(tools: &[&str], rows: &[Row]) -> String {
    let row_height = (tools.len() + 1) * BAR;
    let (width, height) = (NAMES + TITLES.len() * COLUMN, TOP + rows.len() * row_height);
    let mut shapes = vec![rectangle(0, 0, width as f64, height, "#fff")];
    shapes.extend(legend(tools.iter().copied()));
    for (column, title) in TITLES.into_iter().enumerate() {
        let x = NAMES + column * COLUMN;
        let most = rows.iter().flat_map(|(_, figures)| figures).map(|figures| figures[column]).fold(0.0, f64::max);
        shapes.push(text(x, TOP - 10, 13, title));
        for (row, (_, figures)) in rows.iter().enumerate() {
            for (index, (figures, colour)) in figures.iter().zip(COLOURS).enumerate() {
                let (y, length) = (TOP + row * row_height + index * BAR, LONGEST_BAR * figures[column] / most);
                let label = format!("{:.*}", usize::from(column == 0), figures[column]);
                shapes.extend([
                    rectangle(x, y, length, BAR - 2, colour),
                    text(x + length as usize + 5, y + 10, 11, &label),
                ]);
            }
        }
    }
    for (row, (name, _)) in rows.iter().enumerate() {
        shapes.push(text(10, TOP + row * row_height + row_height / 2 - 3, 13, name));
    }
    picture(width, height, &shapes)
}

/// Size against speed, compressing and extracting. Each tool has a line through its levels. Speeds are on a
/// logarithmic scale.
pub fn draw_ladders(tools: &[(&str, Vec<Step>)]) -> String {
    const PANEL: f64 = 380.0;
    const HEIGHT: f64 = 280.0;
    const EDGE: f64 = 50.0;
    let (width, height) = ((2.0 * (PANEL + EDGE) + 20.0) as usize, (HEIGHT + 2.0 * EDGE) as usize);
    let span = |column: usize| {
        let all = tools.iter().flat_map(|(_, steps)| steps).map(|(_, figures)| figures[column]);
        all.fold((f64::MAX, 0.0), |(least, most), figure| (least.min(figure), f64::max(most, figure)))
    };
    let (smallest, largest) = (span(0).0.floor() - 1.0, span(0).1.ceil() + 1.0);
    let y = |percent: f64| EDGE + HEIGHT * (largest - percent) / (largest - smallest);
    let mut shapes = vec![rectangle(0, 0, width as f64, height, "#fff"), text(10, 22, 13, TITLES[0])];
    for column in [1, 2] {
        let (left, slowest, fastest) =
            (EDGE + (PANEL + EDGE) * (column - 1) as f64, span(column).0 / 1.4, span(column).1 * 1.4);
        let x = |speed: f64| left + PANEL * (speed / slowest).ln() / (fastest / slowest).ln();
        let bottom = (EDGE + HEIGHT) as usize;
        shapes.push(text((left + PANEL / 3.0) as usize, bottom + 38, 13, TITLES[column]));
        let round_speeds = (0..5).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
        for speed in round_speeds.filter(|speed| (slowest..fastest).contains(speed)) {
            shapes.push(rectangle(x(speed) as usize, EDGE as usize, 1.0, HEIGHT as usize, GRID));
            shapes.push(text(x(speed) as usize - 10, bottom + 16, 11, &speed.to_string()));
        }
        for percent in (smallest as usize..=largest as usize).step_by(1 + (largest - smallest) as usize / 8) {
            shapes.push(rectangle(left as usize, y(percent as f64) as usize, PANEL, 1, GRID));
            shapes.push(text(left as usize - 22, y(percent as f64) as usize + 4, 11, &percent.to_string()));
        }
        for ((_, steps), colour) in tools.iter().zip(COLOURS) {
            let points = || steps.iter().map(|(level, figures)| (level, x(figures[column]), y(figures[0])));
            let line: Vec<String> = points().map(|(_, x, y)| format!("{x:.1},{y:.1}")).collect();
            shapes.push(format!(r#"<polyline points="{}" fill="none" stroke="{colour}"/>"#, line.join(" ")));
            for (level, x, y) in points() {
                shapes.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="{colour}"/>"#));
                shapes.push(text(x as usize + 7, y as usize + 7, 11, &format!("-{level}")));
            }
        }
    }
    shapes.extend(legend(tools.iter().map(|&(name, _)| name)));
    picture(width, height, &shapes)
}

fn legend<'a>(tools: impl Iterator<Item = &'a str>) -> impl Iterator<Item = String> {
    tools.zip(COLOURS).enumerate().flat_map(|(index, (tool, colour))| {
        [rectangle(NAMES + 90 * index, 12, 12.0, 12, colour), text(NAMES + 90 * index + 17, 22, 13, tool)]
    })
}

fn picture(width: usize, height: usize, shapes: &[String]) -> String {
    let style = r##"font-family="sans-serif" fill="#222""##;
    let shapes = shapes.join("\n");
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" {style}>\n{shapes}\n</svg>\n"
    )
}

fn rectangle(x: usize, y: usize, width: f64, height: usize, colour: &str) -> String {
    format!(r#"<rect x="{x}" y="{y}" width="{width:.1}" height="{height}" fill="{colour}"/>"#)
}

fn text(x: usize, y: usize, size: usize, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!(r#"<text x="{x}" y="{y}" font-size="{size}">{words}</text>"#)
}
