//! PNG images, and PBM, PGM and PPM images, plain (P1 to P3) or raw (P4 to P6).

use std::io::{self, Cursor, Write};

use png::{BitDepth, ColorType, Decoder, Encoder, Transformations};

use crate::fields::{Image, Spin};

/// A small PNG file can hold a huge image.
const MOST_PIXELS: usize = 50_000_000;

/// Nothing if these bytes are no picture.
pub(super) fn parse(bytes: &[u8]) -> Result<Option<Image<f64>>, String> {
    match bytes {
        [0x89, b'P', b'N', b'G', ..] => parse_png(bytes).map(Some),
        // A table's header may begin with `P1` too, but no number or comment follows that.
        [b'P', b'1'..=b'6', rest @ ..] => match rest.trim_ascii_start() {
            [b'#', ..] => parse_netpbm(bytes).map(Some),
            [b'0'..=b'9', ..] if rest[0].is_ascii_whitespace() => parse_netpbm(bytes).map(Some),
            _ => Ok(None),
        },
        [0xff, 0xd8, 0xff, ..]
        | [b'G', b'I', b'F', b'8', ..]
        | [b'I', b'I', b'*', 0, ..]
        | [b'M', b'M', 0, b'*', ..]
        | [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..]
        | [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => {
            Err("JPEG, GIF, TIFF, BMP and WebP images cannot be read; save it as PNG".into())
        }
        _ => Ok(None),
    }
}

fn parse_png(bytes: &[u8]) -> Result<Image<f64>, String> {
    let damaged = |error: png::DecodingError| format!("the PNG image is truncated or damaged ({error})");
    let mut decoder = Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (width, height) = reader.info().size();
    pixel_count(width as usize, height as usize)?;
    let mut buffer = vec![0; reader.output_buffer_size().ok_or("the image is too large")?];
    let frame = reader.next_frame(&mut buffer).map_err(damaged)?;
    let (size, most) = if frame.bit_depth == BitDepth::Sixteen { (2, 65_535) } else { (1, 255) };
    let channels = numbers(&buffer[..frame.buffer_size()], size);
    Ok(shaded(frame.width as usize, channels, frame.color_type.samples(), most))
}

/// With −1 black and +1 white.
pub(crate) fn write_png(image: &Image<Spin>, out: &mut dyn Write) -> io::Result<()> {
    let mut encoder = Encoder::new(out, image.width as u32, image.height() as u32);
    encoder.set_color(ColorType::Grayscale);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&image.map(|&spin| if spin > 0 { 255 } else { 0 }).pixels)?;
    Ok(writer.finish()?)
}

fn parse_netpbm(bytes: &[u8]) -> Result<Image<f64>, String> {
    let (kind, mut rest) = (bytes[1] - b'0', &bytes[2..]);
    let (is_bitmap, per_pixel) = (kind % 3 == 1, if kind % 3 == 0 { 3 } else { 1 });
    let mut header = |what: &str| number(&mut rest, 9).ok_or(format!("the header lacks the image's {what}"));
    let (width, height) = (header("width")? as usize, header("height")? as usize);
    let most = if is_bitmap { 1 } else { header("greatest value")? };
    if !(1..=65_535).contains(&most) {
        return Err(format!("the greatest value must be from 1 to 65535, not {most}"));
    }
    let count = pixel_count(width, height)?;

    let mut channels: Vec<u32> = if kind <= 3 {
        // A plain bitmap needs no spaces between its pixels.
        let channels = std::iter::from_fn(|| number(&mut rest, if is_bitmap { 1 } else { 9 })).collect();
        if !rest.is_empty() {
            return Err(format!("`{}` is no part of a pixel's value", rest[0].escape_ascii()));
        }
        channels
    } else if is_bitmap {
        let rows = rest.get(1..).unwrap_or_default().chunks(width.div_ceil(8));
        let bits = |&byte: &u8| (0..8).rev().map(move |bit| u32::from(byte >> bit & 1));
        rows.flat_map(|row| row.iter().flat_map(bits).take(width)).collect()
    } else {
        numbers(rest.get(1..).unwrap_or_default(), if most > 255 { 2 } else { 1 }).collect()
    };
    if channels.len() != count * per_pixel {
        let found = channels.len() / per_pixel;
        return Err(format!(
            "the header promises {width} × {height} = {count} pixels, but there are {found}"
        ));
    }
    if let Some(value) = channels.iter().find(|&&value| value > most) {
        return Err(format!("a pixel has the value {value}, above the greatest that it may have, {most}"));
    }
    if is_bitmap {
        // In a bitmap, 1 is ink.
        channels.iter_mut().for_each(|value| *value = 1 - *value);
    }
    Ok(shaded(width, channels.into_iter(), per_pixel, most))
}

/// Takes a number of up to so many digits, after any spaces and comments.
fn number(rest: &mut &[u8], most_digits: usize) -> Option<u32> {
    *rest = rest.trim_ascii_start();
    while rest.starts_with(b"#") {
        *rest = rest[memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())..].trim_ascii_start();
    }
    let length = rest.iter().take(most_digits).take_while(|byte| byte.is_ascii_digit()).count();
    let digits = rest.split_off(..length)?;
    str::from_utf8(digits).ok()?.parse().ok()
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
