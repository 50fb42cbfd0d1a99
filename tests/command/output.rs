//! Reads the command's Les Houches output, with none of the product's code.

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub code: i32,
    pub status: i32,
    pub mothers: [usize; 2],
    pub colours: [i32; 2],
    pub momentum: [f64; 4],
    pub mass: f64,
    pub spin: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub weight: f64,
    pub rows: Vec<Row>,
}

/// Takes Fortran's exponents too.
pub fn number(word: &str) -> Option<f64> {
    let with_letter =
        || word.rfind(['+', '-']).and_then(|at| format!("{}e{}", &word[..at], &word[at..]).parse().ok());
    word.replace('D', "e").parse().ok().or_else(with_letter)
}

/// Those that a text starts with.
pub fn numbers(text: &str) -> Vec<f64> {
    text.split(|c: char| c.is_whitespace() || "<\"".contains(c))
        .filter(|word| !word.is_empty())
        .map_while(number)
        .collect()
}

/// The numbers after the first occurrence of `marker`.
pub fn numbers_after(text: &str, marker: &str) -> Vec<f64> {
    numbers(text.split_once(marker).unwrap().1)
}

pub fn events(text: &str) -> Vec<Event> {
    let body = text.split_once("</init>").unwrap().1;
    let all = body.split("<event").skip(1).map(|event| numbers(event.split_once('>').unwrap().1));
    let event = |numbers: Vec<f64>| {
        assert_eq!(numbers.len(), 6 + 13 * numbers[0] as usize, "NUP is wrong");
        let row = |n: &[f64]| Row {
            code: n[0] as i32,
            status: n[1] as i32,
            mothers: [n[2] as usize, n[3] as usize],
            colours: [n[4] as i32, n[5] as i32],
            momentum: [n[6], n[7], n[8], n[9]],
            mass: n[10],
            spin: n[12],
        };
        Event { weight: numbers[2], rows: numbers[6..].chunks(13).map(row).collect() }
    };
    all.filter(|numbers| !numbers.is_empty()).map(event).collect()
}

impl Event {
    pub fn count(&self, code: i32) -> usize {
        self.rows.iter().filter(|row| row.code == code && row.status == 1).count()
    }

    /// Every top, W and Z has decayed, and momentum is conserved in each decay and overall.
    #[track_caller]
    pub fn assert_decayed(&self) {
        assert!([6, -6, 23, 24, -24].iter().all(|&code| self.count(code) == 0), "{self:?}");
        let sum = |chosen: &dyn Fn(&Row) -> bool| -> [f64; 4] {
            std::array::from_fn(|axis| {
                self.rows.iter().filter(|row| chosen(row)).map(|row| row.momentum[axis]).sum()
            })
        };
        let decays = self.rows.iter().zip(1..).filter(|(row, _)| row.status == 2);
        let decays = decays.map(|(parent, number)| (parent.momentum, sum(&|row| row.mothers[0] == number)));
        for (before, after) in decays.chain([(sum(&|row| row.status == -1), sum(&|row| row.status == 1))]) {
            assert!((0..4).all(|axis| (before[axis] - after[axis]).abs() < 1e-8 * before[3]), "{self:?}");
        }
    }
}

/// The file as it was before the command added its own element to the header.
pub fn without_stamp(bytes: &[u8]) -> Vec<u8> {
    let find = |word: &str| bytes.windows(word.len()).position(|window| window == word.as_bytes()).unwrap();
    let end = find("</spindecay>");
    let line = bytes[end..].iter().position(|&byte| byte == b'\n').unwrap();
    [&bytes[..find("<spindecay ")], &bytes[end + line + 1..]].concat()
}
