//! Files as they were published, from the data folder that `EERGM_DATA` names.

use super::*;

#[track_caller]
fn published(name: &str, settings: &str, kind: Kind, nodes: u32, ties: usize) -> Loaded {
    let folder = std::env::var_os("EERGM_DATA").expect("EERGM_DATA must name the data folder");
    let file = Some(PathBuf::from(folder).join("files").join(name));
    let found = load(&Source { file, ..toml::from_str(settings).unwrap() }).unwrap();
    assert_eq!((found.network.kind, found.network.nodes, found.network.tie_count()), (kind, nodes, ties));
    found
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn pajek_files() {
    let [set, list, matrix] = ["GraphSet.net", "GraphList.net", "GraphMat.net"]
        .map(|name| published(name, "", Kind::Directed, 12, 25).noting("dropped 1 loop").network);
    assert!(set == list && set == matrix);
    published("Stranke94.net", "min_weight = -999", Kind::Directed, 10, 90).noting("every arc is returned");
    published("Stranke94.net", "min_weight = -999\ndirected = false", Kind::Undirected, 10, 45);
    published("divorce.net", "", Kind::TwoMode(50), 59, 225);
    published("USAir97.net", "", Kind::Undirected, 332, 2126);
    let managers =
        published("HighTech.paj", "where = 'any'", Kind::Directed, 21, 232).noting("merged 3 relations");
    assert_eq!(managers.network.column("Tenure").unwrap().numbers().unwrap()[0], 9.333);
    assert_eq!(managers.network.column("Level").unwrap().categories().levels.len(), 3);
    published("HighTech.paj", "relation = 'reports_to'", Kind::Directed, 21, 20);
}

#[test]
#[ignore = "needs EERGM_DATA"]
fn edge_lists_and_matrix_market() {
    published("karate.mtx", "", Kind::Undirected, 34, 78);
    published("out.arenas-jazz", "", Kind::Undirected, 198, 2742);
    published("euroroad.edges", "directed = false", Kind::Undirected, 1174, 1417);
    published("email-Enron.txt.gz", "", Kind::Directed, 36_692, 367_662).noting("every arc is returned");
    published("email-Enron.txt.gz", "directed = false", Kind::Undirected, 36_692, 183_831);
    published("soc-Slashdot0902.txt.gz", "", Kind::Directed, 82_168, 870_161).noting("dropped 78,303 loops");
}
