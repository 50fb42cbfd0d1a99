//! A minimal host: events in memory, a /HEPEUP/ block, and a handle.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::io::Read;

use spindecay as _;

const MAXNUP: usize = 500;

unsafe extern "C" {
    fn spindecay_new_with_header(
        header: *const c_char,
        card: *const c_char,
        handle: *mut *mut c_void,
    ) -> c_int;
    fn spindecay_decay_hepeup(
        handle: *mut c_void,
        hepeup: *mut Hepeup,
        maxnup: c_int,
        factor: *mut f64,
    ) -> c_int;
    fn spindecay_count(handle: *mut c_void, name: *const c_char, count: *mut u64) -> c_int;
    fn spindecay_free(handle: *mut c_void);
}

#[repr(C)]
struct Hepeup {
    nup: c_int,
    idprup: c_int,
    /// XWGTUP, SCALUP, AQEDUP and AQCDUP
    reals: [f64; 4],
    idup: [c_int; MAXNUP],
    istup: [c_int; MAXNUP],
    mothup: [[c_int; 2]; MAXNUP],
    icolup: [[c_int; 2]; MAXNUP],
    pup: [[f64; 5]; MAXNUP],
    vtimup: [f64; MAXNUP],
    spinup: [f64; MAXNUP],
}

pub struct Event {
    reals: [f64; 4],
    rows: Vec<([c_int; 6], [f64; 5])>,
}

pub struct Sample {
    pub header: String,
    pub events: Vec<Event>,
}

impl Sample {
    pub fn read(name: &str) -> Self {
        let path = format!("{}/benches/events/{name}.lhe.gz", env!("CARGO_MANIFEST_DIR"));
        let mut text = String::new();
        flate2::read::GzDecoder::new(std::fs::File::open(path).unwrap()).read_to_string(&mut text).unwrap();
        let event = |text: &str| {
            let numbers: Vec<f64> = text.split_whitespace().map_while(|word| word.parse().ok()).collect();
            let row = |row: &[f64]| {
                (std::array::from_fn(|at| row[at] as c_int), std::array::from_fn(|at| row[6 + at]))
            };
            Event {
                reals: std::array::from_fn(|at| numbers[2 + at]),
                rows: numbers[6..].chunks(13).map(row).collect(),
            }
        };
        let mut parts = text.split("<event>");
        Self { header: parts.next().unwrap().to_owned(), events: parts.map(event).collect() }
    }

    pub fn only_from_gluons(mut self) -> Self {
        self.events.retain(|event| event.rows[..2].iter().all(|(integers, _)| integers[0] == 21));
        self
    }
}

pub struct Handle {
    pointer: *mut c_void,
    block: Box<Hepeup>,
}

// SAFETY, for all calls: the pointers are those of live strings, of the block and of the handle.
impl Handle {
    pub fn new(header: &str, card: &str) -> Self {
        let ([header, card], mut pointer) =
            ([header, card].map(|text| CString::new(text).unwrap()), std::ptr::null_mut());
        assert_eq!(unsafe { spindecay_new_with_header(header.as_ptr(), card.as_ptr(), &mut pointer) }, 0);
        Self { pointer, block: Box::new(unsafe { std::mem::zeroed() }) }
    }

    pub fn decay(&mut self, event: &Event) {
        let block = &mut *self.block;
        (block.nup, block.reals) = (event.rows.len() as c_int, event.reals);
        for (row, &([code, status, first, last, colour, anticolour], momentum)) in
            event.rows.iter().enumerate()
        {
            (block.idup[row], block.istup[row], block.pup[row]) = (code, status, momentum);
            (block.mothup[row], block.icolup[row]) = ([first, last], [colour, anticolour]);
        }
        assert_eq!(
            unsafe { spindecay_decay_hepeup(self.pointer, block, MAXNUP as c_int, std::ptr::null_mut()) },
            0
        );
    }

    pub fn count(&self, name: &CStr) -> f64 {
        let mut count = 0;
        assert_eq!(unsafe { spindecay_count(self.pointer, name.as_ptr(), &mut count) }, 0);
        count as f64
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        unsafe { spindecay_free(self.pointer) }
    }
}
