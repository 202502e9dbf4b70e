//! Files to images and samples.

mod grid;
mod pairs;
mod picture;

use std::path::{Path, PathBuf};

pub(crate) use grid::Grid;
pub(crate) use picture::write_png;

use super::{Image, Spin};
use crate::error::{Error, Result, refuse};
use crate::read::text::{self, Text, excerpt};
use crate::read::{Input, bytes};
use crate::words::{counted, listed};

/// Independent observations of the same spins.
pub(crate) struct Samples {
    /// One for each column.
    pub names: Vec<String>,
    pub training: Vec<Vec<Spin>>,
    pub test: Vec<Vec<Spin>>,
}

/// Reads a run's files, and keeps what the run should record of them.
#[derive(Default)]
pub(crate) struct Reader {
    pub encoding: Option<String>,
    /// Those that decide the estimate.
    pub inputs: Vec<Input>,
    /// The others. They may differ with --resume, and are scored or denoised by the model that is already fitted.
    pub held_out: Vec<Input>,
    pub notices: Vec<String>,
}

impl Reader {
    /// A PNG, PBM or PGM image, or a grid of numbers in a text file; told apart by content.
    fn grid(&mut self, path: &Path) -> Result<Grid> {
        let (content, input) = bytes::open(path)?;
        self.inputs.push(input);
        let name = bytes::name(path);
        let picture = |bytes: &[u8]| picture::parse(bytes).map_err(|why| Error::Input(why).within(&name));
        if let Some(values) = picture(&content)? {
            return Ok(Grid::of_picture(&name, values));
        }
        let body = text::decode(&content, &name, self.encoding.as_deref(), &mut self.notices)?;
        let text = Text::new(&name, &body)?;
        // An editor may have saved a plain PBM or PGM image in its own encoding.
        match picture(text.body.trim_start().as_bytes())? {
            Some(values) => Ok(Grid::of_picture(&name, values)),
            None => grid::parse(&text, &mut self.notices),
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
    pub fn samples(&mut self, paths: &[PathBuf], held_out: &[PathBuf]) -> Result<Samples> {
        let grids: Vec<Grid> =
            paths.iter().chain(held_out).map(|path| self.grid(path)).collect::<Result<_>>()?;
        self.held_out = self.inputs.split_off(paths.len());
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
        let (rows, test) = (rows_of(&tables[..paths.len()]), rows_of(&tables[paths.len()..]));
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
        Ok(Samples { names, training: rows, test })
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
