//! Files to images and samples.

mod grid;
mod netpbm;
mod pairs;
mod png;

use std::path::{Path, PathBuf};

pub(crate) use self::png::write_png;
use super::{Image, Samples, Spin};
use crate::error::{Result, refuse};
use crate::read::text::{self, Text, excerpt};
use crate::read::{Input, bytes};
use crate::words::{counted, listed};

/// A small PNG file can hold a huge image.
const MOST_PIXELS: usize = 50_000_000;

/// Reads a run's files, and keeps what the run should record of them.
#[derive(Default)]
pub(crate) struct Reader {
    pub encoding: Option<String>,
    /// Those that decide the estimate.
    pub inputs: Vec<Input>,
    pub notices: Vec<String>,
}

/// An image or a table, as numbers.
pub(crate) struct Grid {
    /// What messages call its file.
    pub name: String,
    pub values: Image<f64>,
    /// If so, the values are shades from −1 for black to +1 for white.
    pub is_picture: bool,
    header: Option<Vec<String>>,
    /// The line of each row, in a text file.
    lines: Vec<usize>,
}

impl Grid {
    fn spelt(&self, value: f64) -> String {
        match value {
            _ if !self.is_picture => value.to_string(),
            -1.0 => "black".into(),
            1.0 => "white".into(),
            _ => format!("{:.1}% white", 50.0 * (value + 1.0)),
        }
    }

    fn position(&self, site: usize) -> String {
        let (row, column) = (site / self.values.width, site % self.values.width + 1);
        let row = self.lines.get(row).map_or(format!("row {}", row + 1), |line| format!("line {line}"));
        format!("{}, {row}, column {column}", self.name)
    }

    fn column_names(&self) -> Vec<String> {
        self.header
            .clone()
            .unwrap_or_else(|| (1..=self.values.width).map(|number| number.to_string()).collect())
    }
}

impl Reader {
    /// A PNG, PBM or PGM image, or a grid of numbers in a text file; told apart by content.
    fn grid(&mut self, path: &Path) -> Result<Grid> {
        let (content, input) = bytes::open(path)?;
        self.inputs.push(input);
        let name = bytes::name(path);
        let picture = |parsed: Result<Image<f64>, String>| match parsed {
            Ok(values) => {
                Ok(Grid { name: name.clone(), values, is_picture: true, header: None, lines: vec![] })
            }
            Err(why) => refuse!("{name}: {why}"),
        };
        match *content {
            [0x89, b'P', b'N', b'G', ..] => picture(png::parse(&content)),
            _ if netpbm::is_marked(&content) => picture(netpbm::parse(&content)),
            [0xff, 0xd8, 0xff, ..]
            | [b'G', b'I', b'F', b'8', ..]
            | [b'I', b'I', b'*', 0, ..]
            | [b'M', b'M', 0, b'*', ..]
            | [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..]
            | [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => {
                refuse!("{name}: JPEG, GIF, TIFF, BMP and WebP images cannot be read; save it as PNG")
            }
            _ => {
                let body = text::decode(&content, &name, self.encoding.as_deref(), &mut self.notices)?;
                let text = Text::new(&name, &body)?;
                // An editor may have saved a plain PBM or PGM image in its own encoding.
                match text.body.trim_start().as_bytes() {
                    body if netpbm::is_marked(body) => picture(netpbm::parse(body)),
                    _ => grid::parse(&text, &mut self.notices),
                }
            }
        }
    }

    pub fn images(&mut self, paths: &[PathBuf]) -> Result<Vec<Grid>> {
        let grids: Vec<Grid> = paths.iter().map(|path| self.grid(path)).collect::<Result<_>>()?;
        let shapes = grids.iter().map(|grid| format!("{} ({} pixels)", grid.name, grid.values.shape()));
        self.notices
            .extend((!grids.is_empty()).then(|| format!("read {}", listed(&shapes.collect::<Vec<_>>()))));
        Ok(grids)
    }

    /// The grids as spins. They may have two values between them, of which the higher or lighter is +1.
    pub fn spins(&mut self, grids: &[Grid]) -> Result<Vec<Image<Spin>>> {
        let mut levels: Vec<(f64, String)> = vec![];
        for grid in grids {
            for (site, &value) in grid.values.pixels.iter().enumerate() {
                if levels.iter().any(|level| level.0 == value) {
                    continue;
                }
                if let [(_, first), (_, second)] = &levels[..] {
                    let (position, third) = (grid.position(site), grid.spelt(value));
                    refuse!(
                        "{position}: {third} is a third value, after {first} and {second}; a spin has only two"
                    );
                }
                levels.push((value, grid.spelt(value)));
            }
        }
        levels.sort_by(|a, b| a.0.total_cmp(&b.0));
        let cut = match &levels[..] {
            [(low, minus), (_, plus)] => {
                self.notices.push(format!("{minus} is spin −1, and {plus} is spin +1"));
                *low
            }
            _ => 0.0,
        };
        Ok(grids.iter().map(|grid| grid.values.map(|&value| if value > cut { 1 } else { -1 })).collect())
    }

    /// The samples to fit, from one table or several with the same columns, and those held out.
    pub fn samples(&mut self, paths: &[PathBuf], held_out: &[PathBuf]) -> Result<(Samples, Vec<Vec<Spin>>)> {
        let grids: Vec<Grid> =
            paths.iter().chain(held_out).map(|path| self.grid(path)).collect::<Result<_>>()?;
        // Other samples can then be scored with --resume, by the model that is already fitted.
        self.inputs.truncate(self.inputs.len() - held_out.len());
        let (first, names) = (&grids[0], grids[0].column_names());
        for grid in &grids {
            let (file, width) = (&grid.name, grid.values.width);
            if width != names.len() {
                refuse!("{file} has {}, but {} has {}", counted(width, "column"), first.name, names.len());
            }
            if first.header.is_some() && grid.header.as_ref().is_some_and(|header| *header != names) {
                refuse!("{file} does not have the columns of {}, in the same order", first.name);
            }
            let (samples, spins) = (counted(grid.values.height(), "sample"), counted(width, "spin"));
            self.notices.push(format!("read {file}: {samples} of {spins}"));
        }
        if names.len() < 2 {
            refuse!(
                "{} has one column; it needs a row for each sample, and a column for each spin",
                first.name
            );
        }
        let mut seen = std::collections::HashSet::new();
        if let Some(name) = names.iter().find(|&name| !seen.insert(name)) {
            refuse!("{} has two columns named {}", first.name, excerpt(name));
        }
        let tables = self.spins(&grids)?;
        let rows_of = |tables: &[Image<Spin>]| -> Vec<Vec<Spin>> {
            tables.iter().flat_map(|table| table.pixels.chunks(table.width)).map(Vec::from).collect()
        };
        let (rows, held_out) = (rows_of(&tables[..paths.len()]), rows_of(&tables[paths.len()..]));
        let is_constant = |&column: &usize| rows.iter().all(|row| row[column] == rows[0][column]);
        let constant: Vec<&String> =
            (0..names.len()).filter(is_constant).map(|column| &names[column]).collect();
        if !constant.is_empty() {
            refuse!(
                "{}: a constant column shows nothing of how its spin depends on others, and its field would be \
                 infinite; remove {} {}",
                first.name,
                if constant.len() == 1 { "column" } else { "columns" },
                listed(&constant)
            );
        }
        Ok((Samples { names, rows }, held_out))
    }

    /// A list of pairs of these columns.
    pub fn pairs(&mut self, path: &Path, names: &[String]) -> Result<Vec<[usize; 2]>> {
        let (pairs, input) =
            text::read(path, self.encoding.as_deref(), &mut self.notices, |text, notices| {
                pairs::parse(text, names, notices)
            })?;
        self.inputs.push(input);
        Ok(pairs)
    }
}

/// The number of pixels, if an image may have this shape.
fn pixel_count(width: usize, height: usize) -> Result<usize, String> {
    let count = width.checked_mul(height).filter(|count| (1..=MOST_PIXELS).contains(count));
    count.ok_or(format!(
        "the image is {width} × {height}, and may have from 1 to {} million pixels",
        MOST_PIXELS / 1_000_000
    ))
}

/// The shade of a pixel from its channels, each from 0 to `most`: grey or red, green and blue, and
/// then perhaps opacity. What is transparent is a middle grey, and so differs from black and white.
fn shade(channels: &[u32], most: u32) -> f64 {
    let (colour, opacity) = channels.split_at(if channels.len() < 3 { 1 } else { 3 });
    let light = match *colour {
        [red, green, blue] => 299 * red + 587 * green + 114 * blue,
        _ => 1000 * colour[0],
    };
    let opacity = opacity.first().map_or(1.0, |&opacity| f64::from(opacity) / f64::from(most));
    (2.0 * f64::from(light) / f64::from(1000 * most) - 1.0) * opacity
}

/// Big-endian numbers of one or two bytes.
fn numbers(bytes: &[u8], size: usize) -> impl Iterator<Item = u32> {
    bytes.chunks_exact(size).map(|bytes| bytes.iter().fold(0, |number, &byte| number << 8 | u32::from(byte)))
}

/// An image from the channels of one pixel after another; shorter if they run out.
fn shaded(width: usize, mut channels: impl Iterator<Item = u32>, per_pixel: usize, most: u32) -> Image<f64> {
    let mut pixel = vec![];
    let pixels = std::iter::from_fn(|| {
        pixel.clear();
        pixel.extend(channels.by_ref().take(per_pixel));
        (pixel.len() == per_pixel).then(|| shade(&pixel, most))
    });
    Image { width, pixels: pixels.collect() }
}
