//! Runs cargo on `user.rs`, in a workspace of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

static CRATE: LazyLock<PathBuf> = LazyLock::new(|| {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("outside");
    let manifest = format!(
        r#"package = {{ name = "user", edition = "2024" }}
        dependencies.sieve = {{ package = "filter-spec", path = {:?} }}
        workspace = {{}}"#,
        checkout.join("filter-spec")
    );
    fs::create_dir_all(folder.join("src")).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.join("src/lib.rs"), include_str!("user.rs")).unwrap();
    fs::copy(checkout.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    folder
});

#[track_caller]
fn cargo(arguments: &[&str]) {
    let mut command = Command::new(env!("CARGO"));
    let output = command.args(arguments).args(["--offline", "--target-dir", "target"]).current_dir(&*CRATE).output();
    let output = output.unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn generated_code_needs_only_filter_spec_under_any_name() {
    cargo(&["check"]);
}

/// The cells of each row of the page's tables, joined by ` | `.
fn rows(html: &str) -> Vec<String> {
    let text = |row: &str| {
        let row = row.split("</tr>").next().unwrap().replace("</td><td>", " | ");
        row.split('<').filter_map(|tagged| Some(tagged.split_once('>')?.1)).collect::<String>().trim().to_owned()
    };
    html.split("<tr>").filter(|row| row.starts_with("<td>")).map(text).collect()
}

#[test]
fn the_rustdoc_of_a_struct_shows_its_parameters() {
    cargo(&["doc", "--no-deps"]);
    let html = fs::read_to_string(CRATE.join("target/doc/user/struct.BookSearch.html")).unwrap();
    assert!(html.contains("Finds books.") && html.contains("The filters of <code>ForSale</code> apply too."));
    assert_eq!(
        rows(&html),
        [
            "title | String | title Like, ignoring case | \
             Any part of the title, as in a|b or c &lt; d. Pattern: ^[a-z]+$.",
            "maxPrice | f64 | sequel.price LessOrEquals | Default: 10.",
            "caller | std::net::Ipv4Addr |  |",
            "… |  |  | The parameters of Kind.",
            "sort, order_by | list |  | Keys to sort by: title.",
            "page, offset | number |  | Where the page starts.",
            "size, limit | number |  | The size of the page.",
            "cursor | text |  | A cursor from another page.",
        ]
    );
}
