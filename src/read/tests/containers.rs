//! Compressed files, zip archives and workbooks.

use std::io::{Cursor, Read, Write};

use super::*;

const EDGES: &str = "from,to\na,b\nb,c\n";
const PEOPLE: &str = "id,age\nd,4\nc,3\nb,2\na,1\n";

fn zipped(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// An OpenDocument spreadsheet, from the XML of each sheet's rows.
fn spreadsheet(sheets: &[(&str, String)]) -> Vec<u8> {
    let table =
        |(name, rows): &(&str, String)| format!("<table:table table:name='{name}'>{rows}</table:table>");
    let content =
        format!("<office:spreadsheet>{}</office:spreadsheet>", sheets.iter().map(table).collect::<String>());
    let kind = "application/vnd.oasis.opendocument.spreadsheet";
    zipped(&[("mimetype", kind), ("META-INF/manifest.xml", "<manifest/>"), ("content.xml", &content)])
}

fn rows(csv: &str) -> String {
    let cell = |text| format!("<table:table-cell office:value-type='string' office:string-value='{text}'/>");
    csv.lines()
        .map(|line| {
            format!("<table:table-row>{}</table:table-row>", line.split(',').map(cell).collect::<String>())
        })
        .collect()
}

#[test]
fn every_compression_is_read_whole_or_refused() {
    let text = b"a b\nb c\n";
    let mut bzip2 = Vec::new();
    bzip2::read::BzEncoder::new(&text[..], bzip2::Compression::fast()).read_to_end(&mut bzip2).unwrap();
    let zstd = ruzstd::encoding::compress_to_vec(&text[..], ruzstd::encoding::CompressionLevel::Fastest);
    let xz = b"\xfd\x37\x7a\x58\x5a\x00\x00\x01\x69\x22\xde\x36\x02\x00\x21\x01\x16\x00\x00\x00\x74\x2f\
               \xe5\xa3\x01\x00\x07\x61\x20\x62\x0a\x62\x20\x63\x0a\x00\x32\x58\x35\xbe\x00\x01\x1c\x08\
               \x44\x60\x2a\xc8\x90\x42\x99\x0d\x01\x00\x00\x00\x00\x01\x59\x5a";
    for whole in [bzip2, zstd, xz.to_vec()] {
        assert_eq!(read(&whole, "").shape(), "3: a>b b>c");
        read(whole.repeat(2), "").noting("merged 2 repeated ties");
        assert_refused(try_read(&whole[..whole.len() - 3], &[], ""), "truncated");
    }
}

#[test]
fn the_network_and_its_nodes_are_found_among_the_parts() {
    let archive = zipped(&[
        ("s/README.txt", "Who knows whom\nin our class\n"),
        ("s/b.csv", EDGES),
        ("s/a.csv", PEOPLE),
        ("__MACOSX/s/._b.csv", EDGES),
    ]);
    let workbook =
        spreadsheet(&[("Notes", rows("Collected in May")), ("a", rows(PEOPLE)), ("b", rows(EDGES))]);
    for file in [archive, workbook] {
        for settings in ["", "sheet = 'B'\nnodes_sheet = 'a'"] {
            let found = read(&file, settings);
            assert_eq!([found.shape(), found.cells("age")], ["4: a>b b>c", "1 2 3 4"]);
        }
        assert_eq!(read(&file, "nodes_sheet = 'none'").shape(), "3: a>b b>c");
        assert_refused(try_read(&file, &[], "sheet = 'c'"), "has no `c`");
    }
    let two = zipped(&[("spring.csv", EDGES), ("late autumn.csv", "from,to\nc,a\n")]);
    assert_refused(try_read(&two, &[], ""), "--sheet 'late autumn.csv'");
    assert_eq!(read(&two, "sheet = 2").shape(), "2: c>a");
    assert_refused(
        try_read(zipped(&[("edges.csv", EDGES), ("nodes.csv", "id,age\na,1\n")]), &[], ""),
        "--nodes-sheet none",
    );
    assert_refused(try_read(EDGES, &[], "sheet = 1"), "neither a workbook");
}

#[test]
fn a_table_is_joined_unasked_only_if_it_is_the_networks_own() {
    const TIES: &str = "from,to\n1,2\n2,3\n";
    const ROWS: &str = "id,x\n1,a\n2,b\n3,c\n";
    for [first, second, table] in [
        ["class1/ties.csv", "class2/ties.csv", "class2/nodes.csv"],
        ["ties_A.csv", "ties_B.csv", "pupils_B.csv"],
    ] {
        let archive = zipped(&[(first, TIES), (second, TIES), (table, ROWS)]);
        assert!(read(&archive, "sheet = 1").noting("another network").network.columns.is_empty());
        assert_eq!(read(&archive, "sheet = 2").cells("x"), "a b c");
    }
    let shared = zipped(&[("s/1/ties.csv", TIES), ("s/2/ties.csv", TIES), ("s/pupils.csv", ROWS)]);
    assert_eq!(read(shared, "sheet = 1").cells("x"), "a b c");
    let longer = format!("{ROWS}4,d\n");
    for (name, table) in [("elsewhere/pupils.csv", ROWS), ("questions.csv", &longer)] {
        let archive = zipped(&[("ties.csv", TIES), (name, table)]);
        assert_refused(try_read(&archive, &[], ""), &format!("--nodes-sheet {name}"));
        assert_eq!(read(&archive, "nodes_sheet = 'none'").shape(), "3: 1>2 2>3");
    }
    assert_eq!(read(zipped(&[("ties.csv", TIES), ("pupils.csv", &longer)]), "").shape(), "4: 1>2 2>3");
    let lacking = zipped(&[("ties.csv", TIES), ("pupils.csv", &ROWS.replace('3', "5"))]);
    assert_refused(try_read(lacking, &[], ""), "`3` has no row");
}

#[test]
fn a_formula_needs_a_stored_value() {
    let workbook = |calculation: &str, cell: &str| {
        let book = format!("<workbook><sheets><sheet name='a' r:id='r1'/></sheets>{calculation}</workbook>");
        let sheet = format!(
            "<worksheet><sheetData><row><c><v>1</v></c><c><v>2</v></c></row><row><c><v>2</v></c>{cell}</row></sheetData></worksheet>"
        );
        let relation = |kind, target| {
            let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
            format!("<Relationships><Relationship Id='r1' Type='{kind}' Target='{target}'/></Relationships>")
        };
        zipped(&[
            ("_rels/.rels", &relation("officeDocument", "xl/workbook.xml")),
            ("xl/workbook.xml", &book),
            ("xl/_rels/workbook.xml.rels", &relation("worksheet", "worksheets/a.xml")),
            ("xl/worksheets/a.xml", &sheet),
        ])
    };
    let (on_opening, zero) = (r#"<calcPr fullCalcOnLoad="1"/>"#, "<c><f>A1-1</f><v>0</v></c>");
    let bare = "<table:table-row><table:table-cell table:formula='of:=[.A1]'/></table:table-row>";
    for file in [
        workbook("", "<c><f>A1</f><v/></c>"),
        workbook("", "<c><f>A1</f></c>"),
        workbook(on_opening, zero),
        spreadsheet(&[("a", rows(EDGES) + bare)]),
    ] {
        assert_refused(try_read(file, &[], ""), "has no stored value");
    }
    assert_eq!(read(workbook("", zero), "").shape(), "3: 1>2 2>0");
    assert_refused(try_read(workbook("", "<c t='e'><v>#REF!</v></c>"), &[], ""), "line 2: #REF!");
}

#[test]
fn a_small_workbook_cannot_span_a_billion_cells() {
    let huge = rows("x")
        .replace("<table:table-row>", "<table:table-row table:number-rows-repeated='90000'>")
        .replace("<table:table-cell ", "<table:table-cell table:number-columns-repeated='1000' ");
    assert_refused(try_read(spreadsheet(&[("a", huge)]), &[], ""), "more cells than the limit");
}
