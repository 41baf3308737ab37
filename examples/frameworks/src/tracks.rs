//! The struct that every framework binds, and the rows that it filters. They are in memory, to keep this short.

use filter_spec::prelude::*;

#[derive(Entity)]
struct Track {
    id: i64,
    name: String,
    genre: String,
    seconds: u32,
}

#[conjunction(entity = Track)]
pub struct TrackSearch {
    #[filter(op = IsIn)]
    id: Vec<i64>,
    #[filter(op = Like, ignore_case)]
    name: Option<String>,
    #[filter(op = IsIn)]
    genre: Vec<String>,
    #[filter(flatten)]
    length: Length,
}

#[conjunction(filter(path = "seconds", params = ["min_seconds", "max_seconds"], op = Between))]
struct Length {
    min_seconds: Option<u32>,
    max_seconds: Option<u32>,
}

const TRACKS: [(i64, &str, &str, u32); 4] = [
    (1, "Low Tide", "rock", 215),
    (2, "Café Waltz", "jazz", 380),
    (3, "Intro", "jazz", 40),
    (4, "High Tide", "folk", 260),
];

/// The names of the tracks that match, one a line.
pub fn find(search: &TrackSearch) -> String {
    let condition = search.condition().expect("the struct has no default or constant that could fail");
    let tracks = TRACKS.map(|(id, name, genre, seconds)| Track { id, name: name.into(), genre: genre.into(), seconds });
    let found = tracks.into_iter().filter(|track| condition.matches(track).expect("no relation needs loading"));
    found.map(|track| track.name + "\n").collect()
}
