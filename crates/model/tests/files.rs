//! Files are written whole, and read within a limit.

use std::fs;

use geoqap_model::text::{MAX_FILE_BYTES, Source};
use geoqap_model::write_whole;

#[test]
fn a_file_is_replaced_in_one_step_and_no_draft_is_left() {
    let folder = tempfile::tempdir().unwrap();
    let (path, old) = (folder.path().join("result"), folder.path().join("old"));
    write_whole(&path, b"a long first version").unwrap();
    fs::hard_link(&path, &old).unwrap();
    write_whole(&path, b"second").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"second");
    assert_eq!(fs::read(&old).unwrap(), b"a long first version", "the old file was written in place");
    assert!(write_whole(&folder.path().join("missing/result"), b"").is_err());
    assert!(write_whole(folder.path(), b"").is_err());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_permissions_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("result"), folder.path().join("link"));
    symlink("result", &link).unwrap();
    write_whole(&link, b"first").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    write_whole(&link, b"second").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&path).unwrap(), b"second");
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_file_or_stream_over_the_limit_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_FILE_BYTES + 1).unwrap();
    for outcome in [Source::open(file.path()), Source::read("endless", std::io::repeat(b'1'))] {
        assert!(outcome.map(drop).unwrap_err().to_string().ends_with("larger than the limit of 64 MiB"));
    }
}
