use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::graph::{Attribute, Labels, Network};
use crate::read::{Format, write_network};

fn labels() -> impl Strategy<Value = Vec<String>> {
    let awkward = r##"[ "'\\#%&;*,\t\r\n0-9aé\u{feff}\u{a0}]{0,6}|&#34;|\*Arcs|NA"##;
    prop_oneof![
        (0..9usize).prop_map(|nodes| (1..=nodes).map(|number| number.to_string()).collect()),
        prop::collection::vec("[0-9]{1,2}", 0..9),
        prop::collection::vec("[a-z]{1,8}", 0..9),
        prop::collection::vec(awkward, 0..9),
        prop::collection::vec(any::<String>(), 0..9),
    ]
}

fn networks() -> impl Strategy<Value = Network> {
    (labels(), 0..9u32, any::<bool>(), prop::collection::vec(any::<[u8; 2]>(), 0..20)).prop_map(
        |(labels, choice, loops, ends)| {
            let nodes = labels.len() as u32;
            let kind = match choice {
                0..3 => Kind::Directed,
                6.. if nodes > 1 => Kind::TwoMode(1 + choice % (nodes - 1)),
                _ => Kind::Undirected,
            };
            let loops = loops && kind.first_mode().is_none();
            let is_allowed = |&[from, to]: &[u32; 2]| {
                kind.first_mode().map_or(loops || from != to, |first| (from < first) != (to < first))
            };
            let ties = ends.iter().filter(|_| nodes > 0).map(|ends| ends.map(|end| u32::from(end) % nodes));
            let mut network = Network::from_valid_ties(kind, nodes, loops, ties.filter(is_allowed).collect());
            network.labels = Labels::from_names(labels).into();
            let hidden = ends.iter().filter(|ends| nodes > 0 && ends[0] % 3 == 0);
            let hidden = hidden.map(|ends| ends.map(|end| u32::from(end / 2) % nodes));
            network.with_valid_unobserved(hidden.filter(is_allowed).collect())
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn writing_then_reading_is_the_identity(network in networks()) {
        for format in [Format::Pajek, Format::EdgeList] {
            let mut bytes = Vec::new();
            write_network(&network, format, &mut bytes).unwrap();
            prop_assert_eq!(&read(&bytes, "").network, &network);
        }
        let nodes = || 0..network.nodes;
        let text = Attribute::Text(nodes().map(|node| (node != 1).then(|| network.label(node))).collect());
        let numbers = Attribute::Numbers(nodes().map(|node| 1.0 / f64::from(node + 1)).collect());
        let levels = vec!["z".into(), "NA".into()];
        let factor = Attribute::Factor { levels, codes: nodes().map(|node| Some(1 - node % 2)).collect() };
        let mut network = network.clone();
        for (name, values) in [("a \"b\"\n", text), ("x", numbers), ("f", factor)] {
            network = network.with_values(name, values).unwrap();
        }
        let mut bytes = Vec::new();
        write_network(&network, Format::EdgeList, &mut bytes).unwrap();
        prop_assert_eq!(&read(&bytes, "").network, &network);
    }
}

#[test]
fn other_programs_see_the_labels_in_an_edge_list() {
    let folder = TempDir::new().unwrap();
    let (network, path) = (read("10 30\n", "").network, folder.path().join("written"));
    network.write(&path, Format::EdgeList).unwrap();
    assert!(std::fs::read_to_string(&path).unwrap().ends_with("\n10 30\n"));
    assert_refused(network.write(&path, Format::Graphml), "only as Pajek");
}
