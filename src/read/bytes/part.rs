//! One of the things in a file that holds several.

/// A member of a zip archive, or a sheet of a workbook.
pub struct Part {
    pub name: String,
    /// A sheet is text separated by tabs, with a line for each row.
    pub bytes: Vec<u8>,
    pub is_hidden: bool,
}
