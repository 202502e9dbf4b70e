//! Files that can be read in more than one way. Each is read rightly, or refused with the flag that settles it.

use std::collections::BTreeSet;

use super::*;

const TIES: [(usize, usize); 16] = [
    (0, 1),
    (0, 4),
    (1, 0),
    (1, 2),
    (1, 6),
    (2, 3),
    (2, 7),
    (3, 0),
    (3, 2),
    (3, 5),
    (3, 6),
    (4, 5),
    (5, 1),
    (6, 4),
    (6, 7),
    (7, 2),
];
const NAMES: [&str; 8] = ["Ann", "Bob", "Cy", "Dee", "Eve", "Fay", "Gus", "Hal"];
const NUMBERS: [&str; 8] = ["1", "2", "3", "4", "5", "6", "7", "8"];
const BADGES: [&str; 8] = ["310", "322", "327", "341", "356", "360", "378", "383"];

/// A row for each tie, from its index and its ends.
fn list(ids: [&str; 8], row: impl Fn(usize, &str, &str) -> String) -> String {
    TIES.iter().enumerate().map(|(index, &(from, to))| row(index, ids[from], ids[to]) + "\n").collect()
}

/// A row for each ordered pair, from its ends and whether they are tied.
fn pairs(ids: [&str; 8], row: impl Fn(&str, &str, bool) -> String) -> String {
    let all = (0..8).flat_map(|from| (0..8).map(move |to| (from, to))).filter(|(from, to)| from != to);
    all.map(|(from, to)| row(ids[from], ids[to], TIES.contains(&(from, to))) + "\n").collect()
}

/// A labelled matrix, from each cell's row, column and whether it is a tie.
fn matrix(ids: [&str; 8], cell: impl Fn(usize, usize, bool) -> &'static str) -> String {
    let row = |from: usize| {
        (0..8).map(|to| format!(",{}", cell(from, to, TIES.contains(&(from, to))))).collect::<String>()
    };
    format!(
        ",{}\n{}",
        ids.join(","),
        (0..8).map(|from| format!("{}{}\n", ids[from], row(from))).collect::<String>()
    )
}

fn bit(is_tie: bool) -> &'static str {
    if is_tie { "1" } else { "0" }
}

/// The file gives [`TIES`] among these nodes, whatever its separator and line ending.
#[track_caller]
fn assert_right(file: &str, ids: [&str; 8], settings: &str) -> Loaded {
    let expected: BTreeSet<_> =
        TIES.iter().map(|&(from, to)| (ids[from].to_owned(), ids[to].to_owned())).collect();
    for variant in [
        file.replace(',', ";").replace('\n', "\r\n"),
        file.replace(',', "\t").replace('\n', "\r"),
        file.into(),
    ] {
        let network = read(&variant, settings).network;
        let found: BTreeSet<_> =
            network.ties().map(|(from, to)| (network.label(from), network.label(to))).collect();
        assert_eq!((network.nodes, &found), (8, &expected), "{variant}");
    }
    read(file, settings)
}

/// The file is refused with this advice, and is read rightly once the advice is taken.
#[track_caller]
fn assert_settled(file: &str, ids: [&str; 8], advice: &str, settings: &str) -> Loaded {
    assert_refused(try_read(file, &[], ""), advice);
    assert_right(file, ids, settings)
}

#[test]
fn the_ends_need_not_come_first() {
    for ids in [NAMES, BADGES] {
        let counted = list(ids, |index, a, b| format!("{},{a},{b}", index + 1));
        assert_settled(&counted, ids, "--ends 2,3", "ends = [2, 3]");
        assert_settled(
            &format!(
                "no,giver,taker
{counted}"
            ),
            ids,
            "--ends giver,taker",
            "ends = 'giver,taker'",
        );
        let timed = list(ids, |index, a, b| format!("{},{a},{b}", 28_800 + 20 * (index / 2)));
        assert_settled(&timed, ids, "--ends 2,3", "ends = [2, 3]");
        // These headers say who sends and who receives.
        let log = list(ids, |index, a, b| format!("2020-03-0{},{b},{a}", 1 + index / 5));
        assert_right(
            &format!(
                "Date,Groomee,Groomer
{log}"
            ),
            ids,
            "",
        );
        let survey = list(ids, |_, a, b| format!("Hill,{a},{b}"));
        assert_right(
            &format!(
                "school,ego_code,alter_code
{survey}"
            ),
            ids,
            "",
        );
    }
    let triples = list(NAMES, |index, a, b| format!("{},{a},{b}", NAMES[index * 3 % 8]));
    assert_settled(&triples, NAMES, "--ends 2,3", "ends = [2, 3]");
    assert_refused(try_read(&triples, &[], "ends = '2,4'"), "no column `4`");
    assert_refused(try_read("id,sex,age\n1,F,9\n2,M,9\n3,F,10\n4,M,12\n5,F,11\n", &[], ""), "--ends");
    assert!(
        assert_right(&list(NUMBERS, |index, a, b| format!("{a},{b},{}", 1 + index % 7)), NUMBERS, "")
            .warnings
            .is_empty()
    );
}

#[test]
fn waves_and_relations_are_not_merged_in_silence() {
    for (name, [first, second]) in
        [("wave", ["1", "2"]), ("year", ["2019", "2021"]), ("asked", ["friend", "advice"])]
    {
        let other = format!("Ann,Bob,{second}\nBob,Ann,{second}\nCy,Dee,{second}\nHal,Ann,{second}\n");
        let file = format!("from,to,{name}\n{}{other}", list(NAMES, |_, a, b| format!("{a},{b},{first}")));
        assert_settled(
            &file,
            NAMES,
            &format!("--where {name}={first}"),
            &format!("where = '{name}={first}'"),
        );
        assert_eq!(read(&file, "where = 'any'").network.tie_count(), 17);
        let later = read(&file, &format!("where = '3={second}'")).network;
        assert_eq!((later.nodes, later.tie_count()), (8, 4));
        assert_refused(try_read(&file, &[], &format!("where = '{name}=9'")), "no row");
    }
}

#[test]
fn a_row_for_every_pair_is_not_a_complete_network() {
    let with = |names: &str, cells: fn(bool) -> String| {
        format!("from,to,{names}\n{}", pairs(NAMES, |a, b, tied| format!("{a},{b},{}", cells(tied))))
    };
    assert!(assert_right(&with("met", |tied| bit(tied).into()), NAMES, "").warnings.is_empty());
    assert_settled(
        &with("met,km", |tied| format!("{},3", bit(tied))),
        NAMES,
        "--where met=1",
        "where = 'met=1'",
    );
    assert_settled(
        &with("met", |tied| if tied { "Y" } else { "N" }.into()),
        NAMES,
        "--where met=Y",
        "where = 'met=y'",
    );
    assert_settled(
        &with("met", |tied| if tied { "1" } else { "" }.into()),
        NAMES,
        "--where met=1",
        "where = 'met=1'",
    );
    assert_settled(
        &with("met", |tied| if tied { "1" } else { "2" }.into()),
        NAMES,
        "--where met=",
        "where = 'met=1'",
    );
    let unanswered = with("met,km", |tied| format!("{},3", bit(tied))).replace("Ann,Cy,0", "Ann,Cy,NA");
    assert_eq!(assert_right(&unanswered, NAMES, "where = 'met=1'").network.unobserved, [[0, 2]]);
}

#[test]
fn codes_for_no_answer_are_not_ties() {
    for code in ["9", "10", "99", "-9", "-99", "888"] {
        let file = matrix(NAMES, |from, to, tied| if (from, to) == (0, 2) { code } else { bit(tied) });
        let settled =
            assert_settled(&file, NAMES, &format!("--missing={code}"), &format!("missing = {code}"));
        assert_eq!(settled.network.unobserved, [[0, 2]]);
        assert_eq!(read(&file, "missing = 'none'\nmin_weight = -99").network.tie_count(), 17);
    }
    let scale = ["2", "3", "4", "5", "6", "7", "8", "9"];
    assert!(
        assert_right(&matrix(NAMES, |_, to, tied| if tied { scale[to] } else { "0" }), NAMES, "")
            .warnings
            .is_empty()
    );
    let nobody = format!("ego,alter\n{}3,99\n5,99\n", list(NUMBERS, |_, a, b| format!("{a},{b}")));
    assert_settled(&nobody, NUMBERS, "--missing=99", "missing = 99");
    let zeros = format!(
        "{}9,0\n10,0\n11,0\n",
        list(NUMBERS, |_, a, b| format!("{a},{b}")).replace("5,6", "5,6\n5,7\n6,1\n8,1")
    );
    assert_refused(try_read(&zeros, &[], ""), "--missing=0");
    assert_eq!(read(&zeros, "missing = 0").network.nodes, 11);
    // A code for the weights leaves alone a node that has the same number.
    let weighted = list(NUMBERS, |_, a, b| format!("{a},{b},1")) + "1,3,8\n";
    assert_eq!(assert_right(&weighted, NUMBERS, "missing = 8").network.unobserved, [[0, 2]]);
}

#[test]
fn an_unanswered_pair_is_neither_a_tie_nor_its_absence() {
    let file = ",a,b,c\na,NA,NA,NA\nb,1,NA,NA\nc,0,NA,NA\n";
    assert_eq!(read(file, "").shape(), "3: b>a a?b a?c b?c c?b");
    assert_eq!(read(file, "directed = false").shape(), "3: a-b b?c");
    assert_eq!(
        read("from,to,weight\na,b,NA\nb,a,0\na,c,NA\nb,c,1\n", "directed = false").shape(),
        "3: b-c a?c"
    );
    assert_eq!(read("ego,alter\n1,2\n3,NA\n", "").shape(), "3: 1>2");
    assert_eq!(read("from,to\nLAX,NAN\nNAN,SYD\nSYD,LAX\n", "missing = 'none'").network.tie_count(), 3);
    assert_refused(try_read("from,to\nDE,FR\nFR,NA\n", &[], ""), "--missing=NA");
    // Where no cell is 0, a gap is how the file writes one.
    for (gap, settings) in [("", ""), ("-", ""), ("NA", "missing = 'none'")] {
        assert!(
            assert_right(&matrix(NAMES, |_, _, tied| if tied { "x" } else { gap }), NAMES, settings)
                .network
                .unobserved
                .is_empty()
        );
    }
    let half = ",a,b,c,d\na,,,,\nb,1,,,\nc,0,NA,,\nd,0,0,1,\n";
    assert_eq!(read(half, "directed = false").shape(), "4: a-b c-d b?c");
    let silent =
        try_read("a b\nb c\n", &["id,absent\na,0\nb,0\nc,1\n"], "nonrespondents = 'absent'").unwrap();
    assert_eq!(silent.shape(), "3: a>b b>c c?a c?b");
}

#[test]
fn totals_and_numbered_headers_are_not_nodes() {
    let plain = matrix(NAMES, |_, _, tied| bit(tied));
    let degree = |end: fn(&(usize, usize)) -> usize, node| {
        TIES.iter().filter(|tie| end(tie) == node).count().to_string()
    };
    let beside = |name: &str| {
        let totals = std::iter::once(name.to_owned()).chain((0..8).map(|node| degree(|tie| tie.0, node)));
        plain.lines().zip(totals).map(|(line, total)| format!("{line},{total}\n")).collect::<String>()
    };
    let below = (0..8).map(|node| degree(|tie| tie.1, node)).collect::<Vec<_>>().join(",");
    for file in [beside("n"), format!("{plain}Sum,{below}\n"), format!("{}All,{below},\n", beside("All"))] {
        assert_right(&file, NAMES, "").noting("sums of the others");
    }
    assert_refused(try_read(format!("{plain}Mean,0.2,0.2,0.4,0.1,0.2,0.2,0.2,0.2\n"), &[], ""), "remove it");
    assert_refused(
        try_read(plain.replace("Hal,0,0,1,0,0,0,0,0\n", ""), &[], "two_mode = true"),
        "no row is headed `Hal`",
    );
    let badges = matrix(BADGES, |_, _, tied| bit(tied));
    assert_right(badges.split_once('\n').unwrap().1, BADGES, "");
    assert_right(&format!("0,1\n{}", list(NAMES, |_, a, b| format!("{a},{b}"))), NAMES, "");
    assert_settled(
        &format!("0,1\n{}", list(NUMBERS, |_, a, b| format!("{a},{b}"))),
        NUMBERS,
        "--header",
        "header = true",
    );
    assert_right(&format!("0,1,\n{}", list(NAMES, |_, a, b| format!("{a},{b},"))), NAMES, "");
    assert_refused(try_read(",a,b,c\n", &[], "format = 'matrix'\nheader = true"), "no values");
    assert_all_refused(&[
        (",a,b,c,d\n", "no ties follow"),
        ("from,to\na,b\nfrom,to\nb,c\n", "line 3: the header comes again"),
        ("from,to\na,b\n,c\n,d\nb,c\n", "line 3: many rows leave out their first node"),
    ]);
}

#[test]
fn adjacency_lists_and_nominations() {
    for ids in [NAMES, NUMBERS] {
        let rows = |row: &dyn Fn(&str, Vec<&str>) -> String| -> String {
            let named = |node| TIES.iter().filter(|tie| tie.0 == node).map(|tie| ids[tie.1]).collect();
            (0..8).map(|node| row(ids[node], named(node)) + "\n").collect()
        };
        let padded =
            |pad| rows(&|ego, named| format!("{ego},F,{}", [named, vec![pad; 4]].concat()[..4].join(",")));
        let header = "pupil,sex,friend1,friend2,friend3,friend4";
        assert_right(&rows(&|ego, named| format!("{ego} {}", named.join(" "))), ids, "");
        assert_right(
            &rows(&|ego, named| format!("{ego}: {}", named.join(", "))),
            ids,
            "format = 'adjacency-list'",
        );
        assert_right(
            &format!("name,friends\n{}", rows(&|ego, named| format!("{ego},{}", named.join("|")))),
            ids,
            "",
        );
        assert_eq!(
            assert_right(&format!("{header}\n{}", padded("")), ids, "").cells("sex"),
            "F F F F F F F F"
        );
        assert_settled(&format!("{header}\n{}", padded("0")), ids, "--missing=0", "missing = 0");
    }
    let two = "id,f1,f2,a1,a2\n1,2,3,4,\n2,1,,3,\n3,4,,1,2\n4,1,,,\n";
    assert_refused(try_read(two, &[], "format = 'adjacency-list'"), "--relation f");
    assert_eq!(read(two, "format = 'adjacency-list'\nrelation = 'a'").shape(), "4: 1>4 2>3 3>1 3>2");
    assert_eq!(
        read("a x y\nb y\nc\n", "format = 'adjacency-list'\ntwo_mode = true").shape(),
        "3+2: a-x a-y b-y"
    );
}

#[test]
fn node_tables_do_not_slip() {
    let network = matrix(BADGES, |_, _, tied| bit(tied));
    let rows = |id: &dyn Fn(usize) -> String| {
        (0..8).rev().map(|node| format!("{},{}\n", id(node), ["a", "b"][node / 4])).collect::<String>()
    };
    let own = rows(&|node| BADGES[node].into());
    let classes = |network: &str, table: String, name| try_read(network, &[&table], "").unwrap().cells(name);
    let expected = "a a a a b b b b";
    assert_eq!(classes(&network, own.clone(), "V2"), expected);
    assert_eq!(classes(&network, format!("#badge,class\n{own}"), "class"), expected);
    assert_eq!(
        classes(&network, format!("id,class\n{}", rows(&|node| format!("X{}", BADGES[node]))), "class"),
        expected
    );
    let named = matrix(NAMES, |_, _, tied| bit(tied));
    // The ids only count the rows; the names say whose they are.
    let counted = format!("id,pupil,class\n{}", rows(&|node| format!("{},{}", 8 - node, NAMES[node])));
    assert_eq!(classes(&named, counted.clone(), "class"), expected);
    assert_refused(try_read(&named, &[&counted.replace("Gus", "Gustav")], ""), "spelt as in the network");
    let others = format!("pupil,class\n{}", rows(&|node| (500 + node).to_string()));
    assert_refused(try_read(&network, &[&others], ""), "--id-column none");
    assert_eq!(
        try_read(&network, &[&others], "id_column = 'none'").unwrap().cells("class"),
        "b b b b a a a a"
    );
}

#[test]
fn row_names_before_two_numbered_columns_are_no_roster() {
    for first in [0, 1] {
        let rows = list(NUMBERS, |index, from, to| format!("\"{}\",{from},{to}", index + first));
        for header in ["\"\",V1,V2\n", ",node1,node2\n"] {
            assert!(assert_right(&format!("{header}{rows}"), NUMBERS, "").warnings.is_empty());
        }
    }
}

#[test]
fn a_column_added_to_pandas_numbered_ones_leaves_a_header() {
    let colours = list(NAMES, |index, from, to| format!("{from},{to},{}", ["red", "red", "blue"][index % 3]));
    assert_right(&format!("0,1,colour\n{colours}"), NAMES, "where = 'any'");
    let counts = list(NUMBERS, |index, from, to| format!("{from},{to},{}", 20 + index));
    assert_right(&format!("0,1,weight\n{counts}"), NUMBERS, "");
}

#[test]
fn a_tree_with_unit_weights_is_no_numbered_list() {
    let tree: String = (2..30).map(|node| format!("{node} {} 1\n", node / 3 + 1 - node / 29)).collect();
    assert_eq!(read(&tree, "").network.tie_count(), 28);
}

/// The networks that following each refusal's flags leads to.
fn every_reading(content: &str) -> Vec<String> {
    let folder = TempDir::new().unwrap();
    let readings = Source::new(file(&folder, "network", content)).readings();
    readings.iter().map(|source| load(source).unwrap().shape()).collect()
}

#[test]
fn negative_weights_are_ties_only_if_a_flag_says_so() {
    for file in [
        "from,to,sign\n1,2,1\n2,3,-1\n3,1,0\n",
        "1 2 0.5\n2 3 -0.5\n3 1 0\n1 3 0\n",
        "0 1 0\n0 0 -1\n0 0 0\n",
        "*Vertices 3\n*Arcs\n1 2 2\n2 3 -2\n",
        "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n2 3 -1\n",
        "dl n=3 format=edgelist1\ndata:\n1 2 1\n2 3 -1\n",
        "digraph { 1 -> 2 [weight=1]; 2 -> 3 [weight=-1] }",
    ] {
        assert_refused(try_read(file, &[], ""), "1 negative weight: give --min-weight=0");
        assert_eq!(every_reading(file), ["3: 1>2", "3: 1>2 2>3", "3: 1>2 2?3"], "{file}");
    }
    assert_eq!(read(",a,b\na,-1,1\nb,0,-1\n", "").shape(), "2: a>b");
}

#[test]
fn several_relations_are_merged_only_if_a_flag_says_so() {
    for file in [
        "from,to,type\n1,2,ally\n2,3,rival\n1,3,ally\n3,2,rival\n2,1,ally\n3,1,rival\n",
        "*Vertices 3\n*Arcslist :1 ally\n1 2 3\n2 1\n*Arcslist :2 rival\n2 3\n3 1 2\n",
        "digraph { 1 -> {2 3} [sign=1]; 2 -> 1 [sign=1]; 2 -> 3 [sign=-1]; 3 -> {1 2} [sign=-1] }",
        "1 pp 2 3\n2 pp 1\n2 pd 3\n3 pd 1 2\n",
        "digraph { 1 -> {2 3} [kind=ally]; 2 -> 1 [kind=ally]; 2 -> 3 [kind=rival]; 3 -> {1 2} [kind=rival] }",
    ] {
        let expected = ["3: 1>2 1>3 2>1", "3: 2>3 3>1 3>2", "3: 1>2 1>3 2>1 2>3 3>1 3>2"];
        assert_eq!(every_reading(file), expected, "{file}");
    }
}

#[test]
fn ties_listed_both_ways_leave_the_direction_open() {
    for file in [
        "1 2\n2 1\n2 3\n3 2\n",
        "a,b\nb,a\na,a\na,b\n",
        "0 1 0\n1 0 1\n0 1 0\n",
        ",a,b,c\na,0,1,1\nb,1,0,0\nc,NA,NA,0\n",
        "a: b, c\nb: a\nc: a, d\nd: c, e\ne: d\n",
        "*Vertices 2\n*Matrix\n0 1\n1 0\n",
        "%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n2 1\n",
        "dl n=2\ndata:\n0 1\n1 0\n",
    ] {
        assert!(read(file, "").noting("--undirected").may_be_undirected, "{file}");
        assert!(
            !read(file, "directed = true").may_be_undirected
                && !read(file, "directed = false").may_be_undirected
        );
    }
    for file in ["1 2\n2 1\n2 3\n", "1 1\n", "# Directed graph\n1 2\n2 1\n", "*Vertices 2\n*Arcs\n1 2\n2 1\n"]
    {
        assert!(!read(file, "").may_be_undirected, "{file}");
    }
}

#[test]
fn a_few_words_beside_the_ends_may_be_relations() {
    for (header, kinds) in [
        ("from,to,stance\n", ["ally", "rival"]),
        ("from,to,type\n", ["1", "2"]),
        ("from,to,valence\n", ["+", "neg"]),
        ("", ["kin", "work"]),
    ] {
        let rows = list(NAMES, |_, a, b| format!("{a},{b},{}", kinds[0]));
        let file = format!("{header}{rows}Hal,Ann,{0}\nGus,Ann,{0}\n", kinds[1]);
        assert_settled(&file, NAMES, "--where", &format!("where = '3={}'", kinds[0]));
    }
    // Each pair comes once, so the years only say when a tie began.
    let dated = list(NAMES, |index, a, b| format!("{a},{b},{}", 2020 + index % 3));
    assert_right(&format!("from,to,year\n{dated}"), NAMES, "");
}

#[test]
fn a_column_rules_out_ties_only_if_it_is_known_for_weights() {
    for (header, values) in [
        ("from,to,same_floor\n", ["0", "1"]),
        ("from,to,mutual\n", ["FALSE", "TRUE"]),
        ("from,to,close_friend\n", ["no", "yes"]),
        ("from,to,age_gap\n", ["0", "4"]),
        ("from,to,km\n", ["NA", "2.5"]),
        ("", ["0", "1"]),
    ] {
        let file = header.to_owned() + &list(NAMES, |index, a, b| format!("{a},{b},{}", values[index % 2]));
        assert_settled(&file, NAMES, "--weight-column none", "weight_column = 'none'");
        assert_eq!(read(&file, "weight_column = 3").network.tie_count(), 8);
    }
    for header in ["from,to,weight\n", "from,to,is_friend\n"] {
        assert_right(
            &format!("{header}Hal,Ann,0\n{}", list(NAMES, |_, a, b| format!("{a},{b},1"))),
            NAMES,
            "",
        );
    }
    let ticked = list(NAMES, |index, a, b| format!("{a},{b},{}", ["Y", "N"][index % 2]));
    assert_settled(&format!("from,to,met\n{ticked}"), NAMES, "--where met=Y", "where = 'any'");
}

#[test]
fn two_modes_are_not_read_as_one() {
    let attendance = [(1, 2), (1, 3), (2, 1), (2, 2), (3, 1), (4, 3), (5, 1), (5, 2), (6, 3), (7, 1), (7, 2)];
    let rows =
        |row: fn(u32, u32) -> String| attendance.map(|(person, event)| row(person, event) + "\n").concat();
    let numbered = rows(|person, event| format!("{person},{event}"));
    for file in [
        format!("person,event\n{numbered}"),
        format!("source,target\n{numbered}"),
        format!("bee,flower\n{}", rows(|person, event| format!("{},{}", person + 100, event + 100))),
        rows(|person, event| format!("{} {}", person - 1, event - 1)),
        format!("from,to\n{}", rows(|person, event| format!("p{person},e{event}"))),
        numbered,
    ] {
        assert_refused(try_read(&file, &[], ""), "--two-mode");
        assert_refused(try_read(&file, &[], "directed = false"), "--one-mode");
        let network = read(&file, "two_mode = true").network;
        assert_eq!((network.kind, network.nodes, network.tie_count()), (Kind::TwoMode(7), 10, 11));
        read(&file, "two_mode = false");
    }
    assert_refused(try_read("member,club\n1,1\n2,1\n2,2\n", &[], ""), "--two-mode");
    assert_refused(try_read("1 1\n2 1\n3 2\n3 3\n4 1\n5 2\n5 3\n6 1\n", &[], ""), "--two-mode");
    let star: String = (2..12).map(|leaf| format!("1 {leaf}\n")).collect();
    assert_eq!(read(star, "").network.tie_count(), 10);
}

#[test]
fn an_attribute_beside_a_matrix_is_no_node() {
    let (top, rows) = (",A,B,C,D\n", "ash,0,3,2,0\nelm,5,2,0,0\nfir,4,0,0,1\noak,0,1,0,2\nyew,1,0,0,0\n");
    let beside = |cells: [&str; 6]| {
        (top.to_owned() + rows)
            .lines()
            .zip(cells)
            .map(|(row, cell)| format!("{row},{cell}\n"))
            .collect::<String>()
    };
    for (file, name) in [
        (format!("{top}Abundance,4,1,3,2\n{rows}"), "row `Abundance`"),
        (format!("{top}Altitude,440,170,620,290\nRain,900,810,700,950\n{rows}"), "row `Altitude`"),
        (format!("{top}{rows}pH,4.5,5.1,4.8,4\n"), "row `pH`"),
        (beside(["height", "30", "25", "41", "19", "12"]), "column `height`"),
    ] {
        assert_refused(try_read(&file, &[], "two_mode = true"), name);
        assert!(read(&file, "where = 'any'\ntwo_mode = true").network.nodes > 9);
    }
    let plain = read(top.to_owned() + rows, "").shape();
    let totals =
        beside(["Grand Total", "5", "7", "5", "3", "1"]).replace(",0", ",") + "Grand Total,10,6,2,3,21\n";
    assert_all_read(&plain, &[&format!("tree{top}{rows}"), &format!("Row Labels{totals}")]);
}

#[test]
fn half_a_matrix_and_gaps_among_zeros_need_a_flag() {
    assert_eq!(every_reading(",a,b,c,d\na,,1,0,0\nb,,,0,0\nc,,,,1\nd,,,,\n"), ["4: a-b c-d", "4: a>b c>d"]);
    assert_eq!(every_reading(",a,b,c\na,,1,0\nb,,,1\nc,1,,\n"), ["3: a>b b>c c>a b?a c?b", "3: a>b b>c c>a"]);
}

#[test]
fn waves_of_nominations_are_told_apart() {
    let rows = "1,2,3,4,\n2,1,,3,\n3,4,,1,2\n4,1,,,\n";
    for (names, first, second) in [
        ("friend1_w1,friend2_w1,friend1_w2,friend2_w2", "friend_w1", "w2"),
        ("t1.friend1,t1.friend2,t2.friend1,t2.friend2", "t1_friend", "t2"),
        ("friend11,friend12,friend21,friend22", "friend1", "friend2"),
        ("friend11,friend21,friend12,friend22", "friend1", "friend2"),
        ("pal1_2019,pal2_2019,pal1_2021,pal2_2021", "pal2019", "pal2021"),
        ("q5_1,q5_2,q6_1,q6_2", "q5", "q6_1"),
    ] {
        let file = format!("id,{names}\n{rows}");
        let with = |settings: &str| try_read(&file, &[], &format!("format = 'adjacency-list'\n{settings}"));
        assert_refused(with(""), &format!("--relation {first} "));
        assert_eq!(with(&format!("relation = '{first}'")).unwrap().shape(), "4: 1>2 1>3 2>1 3>4 4>1");
        assert_eq!(with(&format!("relation = '{second}'")).unwrap().shape(), "4: 1>4 2>3 3>1 3>2");
        assert_eq!(with("where = 'any'").unwrap().network.tie_count(), 9);
    }
    for names in ["friend_w1,friend_w2", "friend,enemy"] {
        let file = format!("id,{names}\n1,2,3\n2,1,4\n3,4,1\n4,1,2\n");
        assert_refused(try_read(file, &[], "format = 'adjacency-list'"), "--relation friend");
    }
}

#[test]
fn a_list_with_a_line_for_each_neighbour_is_refused() {
    for file in [
        "# by networkx\na 2\nb {}\nc {'w': 1}\nb 1\nc {}\nc 0\n",
        "1,2\n2\n3\n2,1\n3\n3,0\n",
        "1|2\n2|0.5\n3|1.0\n2|0\n3|0\n",
    ] {
        for settings in ["", "format = 'adjacency-list'", "format = 'edge-list'"] {
            assert_refused(try_read(file, &[], settings), "multi-line");
        }
    }
}

#[test]
fn the_first_node_of_each_mode_is_no_loop() {
    for file in
        ["1 1 @\n1 2 1\n2 1 1\n3 2 1\n", "a x @\na y 1\nb x 1\nc y 1\n", ",x,y\na,@,1\nb,1,0\nc,0,1\n"]
    {
        for (weight, flag) in [("-1", "--min-weight=0"), ("99", "--missing=99")] {
            assert_refused(try_read(file.replace('@', weight), &[], "two_mode = true"), flag);
        }
        assert_eq!(read(file.replace('@', "-1"), "two_mode = true\nmin_weight = 0").network.tie_count(), 3);
    }
    // The diagonal is where the labels agree.
    assert_refused(try_read(",b,a\na,-1,0\nb,0,1\n", &[], ""), "negative weight");
    assert_eq!(read(",b,a\na,1,-1\nb,-1,0\n", "").shape(), "2: a>b");
}
