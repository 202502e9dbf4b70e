//! What the fuzz targets share. They go through the public API, so each input becomes a file.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use eergm::{Attribute, Constraints, Format, Kind, Model, Network, Source, Specification};

/// Reads `data` as a network, first by the defaults and then with other settings.
pub fn network(data: &[u8], format: Option<Format>) {
    let mut source = Source::new(scratch_file("network", data));
    source.format = format;
    read_and_write_back(&source);
    let bits = hash(data);
    let choice = |shift: u32| [None, None, Some(true), Some(false)][(bits >> shift) as usize % 4];
    let sometimes = |shift: u32, value: &str| (bits >> shift).is_multiple_of(8).then(|| value.to_owned());
    source.directed = choice(0);
    source.two_mode = choice(2);
    source.header = choice(4);
    source.loops = choice(6) == Some(true);
    source.min_weight = choice(8).map(|_| 2.0);
    source.relation = sometimes(10, "2");
    source.pick = sometimes(13, "2");
    source.weight_column = sometimes(16, "3").or(sometimes(19, "none"));
    source.encoding = sometimes(22, "shift_jis");
    source.ends = sometimes(25, "2,3");
    source.conditions.extend(sometimes(28, "3=1").or(sometimes(31, "any")));
    source.missing.extend(sometimes(34, "9").or(sometimes(37, "none")));
    source.sheet = sometimes(40, "1");
    read_and_write_back(&source);
}

/// Joins `data` as a node table to one of several small networks.
pub fn node_table(data: &[u8]) {
    const NETWORKS: [(&str, bool); 5] = [
        ("*Vertices 3\n*Arcs\n1 2\n", false),
        ("0 1\n1 3\n", false),
        ("a b\nb c\n", false),
        ("a x\na y\n", true),
        ("1 1\n2 1\n", true),
    ];
    let bits = hash(data) as usize;
    let (network, two_mode) = NETWORKS[bits % NETWORKS.len()];
    let mut source = Source::new(scratch_file("network", network.as_bytes()));
    source.two_mode = two_mode.then_some(true);
    source.nodes = vec![scratch_file("table", data); 1 + (bits >> 8) % 2];
    source.id_column = [None, None, Some("id"), Some("none")][(bits >> 16) % 4].map(String::from);
    read_and_write_back(&source);
}

/// Builds a model on a small network from `text`, as a formula and as a list of terms.
pub fn formula(text: &str) {
    // A covariate's path must not lead to a file that exists.
    if text.contains(['/', '\\']) {
        return;
    }
    let kind = [Kind::Directed, Kind::Undirected, Kind::TwoMode(3)][hash(text.as_bytes()) as usize % 3];
    let groups = Attribute::Text("abacbca".chars().map(|group| Some(group.into())).collect());
    let network = Network::from_ties(kind, 7, [(0, 3), (0, 4), (1, 4), (2, 6)])
        .and_then(|network| network.with_values("g", groups))
        .and_then(|network| network.with_values("x", Attribute::Numbers((0..7).map(f64::from).collect())))
        .expect("a valid network");
    for mut specification in [Specification::of_formula(text), Specification::of_terms(text)] {
        specification.folder = Some("no-such-folder".into());
        let _ = Model::specified(network.clone(), &specification, &Constraints::default());
    }
}

/// Whatever is read must be a valid network, and must come back the same when written.
fn read_and_write_back(source: &Source) {
    let Ok((network, _)) = Network::read(source) else { return };
    let rebuilt = Network::from_ties(network.kind(), network.node_count() as u32, network.ties());
    let rebuilt = rebuilt.and_then(|rebuilt| rebuilt.with_unobserved(network.unobserved()));
    assert_eq!(rebuilt.expect("valid dyads").tie_count(), network.tie_count());
    if network.node_count() > 1000 {
        return;
    }
    let labels = |network: &Network| {
        (0..network.node_count() as u32).map(|node| network.label(node)).collect::<Vec<_>>()
    };
    for format in [Format::Pajek, Format::EdgeList] {
        let path = scratch_file("written", b"");
        network.write(&path, format).expect("written");
        let (again, _) = Network::read(&Source::new(path)).expect("read back");
        assert_eq!((network.kind(), labels(&network)), (again.kind(), labels(&again)));
        assert!(network.ties().eq(again.ties()) && network.unobserved().eq(again.unobserved()));
    }
}

/// Settings come from a hash and not from the first bytes, so that any real file can be a seed.
fn hash(data: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    data.hash(&mut hasher);
    hasher.finish()
}

fn scratch_file(role: &str, data: &[u8]) -> PathBuf {
    let path = std::env::temp_dir().join(format!("eergm-fuzz-{}-{role}", std::process::id()));
    std::fs::write(&path, data).expect("a writable temporary folder");
    path
}
