//! Huffman codes, as deflate wants them.

/// Four such codes and seven pending bits fit into one word.
pub(super) const LONGEST_CODE: u32 = 14;

/// Bits in the order in which they are written, from the lowest.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Code {
    pub bits: u32,
    pub length: u32,
}

impl Code {
    /// A code is written from its highest bit.
    pub fn of_number(number: u32, length: u32) -> Self {
        Self { bits: number.reverse_bits() >> (u32::BITS - length), length }
    }

    /// With a plain number of this many bits after it.
    #[inline(always)]
    pub fn followed_by(self, bits: u32, length: u32) -> Self {
        Self { bits: self.bits | bits << self.length, length: self.length + length }
    }
}

/// Every symbol gets a code, even if it was never counted.
pub(super) fn codes<const N: usize>(counts: &[u32; N]) -> [Code; N] {
    let mut floor = (counts.iter().sum::<u32>() >> (LONGEST_CODE - 1)) + 1;
    let lengths = loop {
        let lengths = lengths(counts.map(|count| count.max(floor)));
        if lengths.iter().all(|&length| length <= LONGEST_CODE) {
            break lengths;
        }
        floor *= 2;
    };
    // Codes are numbered by length, and then by symbol.
    let mut next = [0; LONGEST_CODE as usize + 2];
    lengths.iter().for_each(|&length| next[length as usize + 1] += 1);
    (1..next.len()).for_each(|length| next[length] = 2 * (next[length - 1] + next[length]));
    lengths.map(|length| {
        next[length as usize] += 1;
        Code::of_number(next[length as usize] - 1, length)
    })
}

/// The leaves are sorted and the joined nodes arise in order, so the lightest is always at the front of one of the two.
fn lengths<const N: usize>(counts: [u32; N]) -> [u32; N] {
    let mut leaves: [usize; N] = std::array::from_fn(|symbol| symbol);
    leaves.sort_by_key(|&symbol| counts[symbol]);
    let mut weights = Vec::from_iter(leaves.map(|symbol| counts[symbol]));
    let mut parents = vec![0; 2 * N - 1];
    let (mut leaf, mut joined) = (0, N);
    for parent in N..2 * N - 1 {
        let mut weight = 0;
        for _ in 0..2 {
            let takes_leaf = leaf < N && (joined == parent || weights[leaf] <= weights[joined]);
            let front = if takes_leaf { &mut leaf } else { &mut joined };
            parents[*front] = parent;
            weight += weights[*front];
            *front += 1;
        }
        weights.push(weight);
    }
    let mut depths = vec![0; 2 * N - 1];
    (0..2 * N - 2).rev().for_each(|node| depths[node] = depths[parents[node]] + 1);
    let mut lengths = [0; N];
    leaves.into_iter().zip(depths).for_each(|(symbol, depth)| lengths[symbol] = depth);
    lengths
}
