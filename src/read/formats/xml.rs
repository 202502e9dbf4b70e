//! The elements of an XML file, one after another.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use crate::error::Result;
use crate::read::limits::DEPTH;
use crate::read::text::{Text, excerpt};
use crate::read::{cells, tables};

pub struct Tag<'a> {
    start: BytesStart<'a>,
    /// Where it stands in the text.
    pub offset: usize,
}

impl Tag<'_> {
    /// Without its namespace.
    pub fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    pub fn get(&self, name: &str) -> Result<Option<Cow<'_, str>>, String> {
        let found = self.start.try_get_attribute(name).map_err(|cause| cause.to_string())?;
        found
            .map(|found| found.normalized_value(XmlVersion::Implicit1_0).map_err(|cause| cause.to_string()))
            .transpose()
    }

    pub fn needed(&self, name: &str) -> Result<Cow<'_, str>, String> {
        self.get(name)?.ok_or_else(|| format!("<{}> has no `{name}`", self.name()))
    }
}

pub trait Visitor {
    fn start(&mut self, tag: &Tag) -> Result<(), String>;
    /// `content` is the text since the last element began.
    fn end(&mut self, content: &str) -> Result<(), String>;
}

/// No entity is expanded but XML's own five, so a small file stays small.
pub fn walk(text: &Text, visitor: &mut impl Visitor) -> Result<()> {
    let mut reader = Reader::from_str(text.body);
    reader.config_mut().expand_empty_elements = true;
    let (mut content, mut depth) = (String::new(), 0);
    loop {
        let offset = reader.buffer_position() as usize;
        let fault = |what: String| text.fault(text.line_at(offset), what);
        match reader.read_event().map_err(|cause| fault(format!("this is not well-formed XML: {cause}")))? {
            Event::Start(_) if depth > DEPTH => {
                return Err(fault(format!("elements are nested past the limit of {DEPTH} deep")));
            }
            Event::Start(start) => {
                depth += 1;
                content.clear();
                visitor.start(&Tag { start, offset }).map_err(fault)?;
            }
            Event::End(_) => {
                depth = depth.saturating_sub(1);
                visitor.end(&tables::tidy(cells::trim(&content).into())).map_err(fault)?;
            }
            Event::Text(piece) => content += &piece.xml10_content(),
            Event::CData(piece) => content += &piece.xml10_content(),
            Event::GeneralRef(name) => {
                let entity = format!("&{};", name.xml10_content());
                let unknown = |_| fault(format!("the entity {} is not known", excerpt(&entity)));
                content += &escape::unescape(&entity).map_err(unknown)?;
            }
            Event::Eof if depth == 0 => return Ok(()),
            Event::Eof => return Err(fault("the file ends inside an element: it is cut short".into())),
            _ => {}
        }
    }
}
