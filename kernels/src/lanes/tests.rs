//! Every operation of every backend against its definition, lane by lane.

use super::*;
use rand::{RngExt, SeedableRng, rngs::StdRng};

fn check<L: Lanes>(lanes: L) {
    let mut rng = StdRng::seed_from_u64(1);
    let count = L::COUNT;
    let unpack = |v: L::Vector| -> Vec<i32> { (0..count).map(|l| L::lane(&v, l)).collect() };
    let each = |f: &dyn Fn(usize) -> i32| -> Vec<i32> { (0..count).map(f).collect() };
    let bits = |f: &dyn Fn(usize) -> bool| (0..count).map(|l| u64::from(f(l)) << l).sum::<u64>();
    // 32-bit lanes do not saturate, so they are kept from wrapping.
    let top = if L::BITS == 32 { -L::MIN - 1 } else { L::MAX };
    for round in 0..200 {
        let range = if round % 2 == 0 { L::MIN..=top } else { -2..=2 };
        let [x, y] = [(); 2].map(|()| lanes.build(|_| rng.random_range(range.clone())));
        let (a, b) = (unpack(x), unpack(y));
        let clamped = |value: i32| value.clamp(L::MIN, L::MAX);
        assert_eq!(unpack(lanes.floor(lanes.add(x, y))), each(&|l| clamped(a[l] + b[l])));
        assert_eq!(unpack(lanes.floor(lanes.sub(x, y))), each(&|l| clamped(a[l] - b[l])));
        assert_eq!(
            unpack(lanes.wrapping_sub(x, y)),
            each(&|l| L::Score::truncate(a[l] - b[l]).into())
        );
        assert_eq!(unpack(lanes.max(x, y)), each(&|l| a[l].max(b[l])));
        assert_eq!(unpack(lanes.min(x, y)), each(&|l| a[l].min(b[l])));
        assert_eq!(unpack(lanes.select_greater(x, y, y, x)), each(&|l| a[l].min(b[l])));
        assert_eq!(lanes.equal_bits(x, y), bits(&|l| a[l] == b[l]));
        assert_eq!(lanes.greater_bits(x, y), bits(&|l| a[l] > b[l]));
        assert_eq!(Some(&lanes.max_lane(x)), a.iter().max());
        assert_eq!(unpack(lanes.shift_down(x, y)), [&a[1..], &b[..1]].concat());
        for by in (0..count.ilog2()).map(|level| 1 << level) {
            assert_eq!(
                unpack(lanes.shift_up(x, y, by)),
                [&b[count - by..], &a[..count - by]].concat()
            );
        }

        let words = |v: L::Vector| -> Vec<u64> { (0..L::WORDS).map(|w| L::word(&v, w)).collect() };
        let (c, d) = (words(x), words(y));
        let wordwise = |f: fn(u64, u64) -> u64| -> Vec<u64> {
            c.iter().zip(&d).map(|(&c, &d)| f(c, d)).collect()
        };
        assert_eq!(words(lanes.and(x, y)), wordwise(|c, d| c & d));
        assert_eq!(words(lanes.and_not(x, y)), wordwise(|c, d| c & !d));
        assert_eq!(words(lanes.or(x, y)), wordwise(|c, d| c | d));
        assert_eq!(words(lanes.xor(x, y)), wordwise(|c, d| c ^ d));
        assert_eq!(words(lanes.add_words(x, y)), wordwise(u64::wrapping_add));
        assert_eq!(words(lanes.top_bits(x)), wordwise(|c, _| c >> 63));
        assert_eq!(words(lanes.splat_word(c[0])), vec![c[0]; L::WORDS]);
        assert_eq!(words(lanes.shift_words_down(x, y)), [&c[1..], &d[..1]].concat());
        let bytes: [u8; 8] = rng.random();
        assert_eq!(
            words(lanes.widen_to_words(&bytes)),
            bytes.map(|byte| byte as i8 as u64)[..L::WORDS]
        );

        let table: [u8; 16] = rng.random();
        let shuffled = |&byte: &u8| if byte < 128 { table[usize::from(byte % 16)] } else { 0 };
        let expected: Vec<u8> = bytemuck::bytes_of(&x).iter().map(shuffled).collect();
        assert_eq!(bytemuck::bytes_of(&lanes.shuffle_bytes(table, x)), expected);

        if L::BITS == 32 {
            let letters = &table[..round % 17];
            let offsets = lanes.build(|_| rng.random_range(-3..20));
            for (offset, found) in
                unpack(offsets).into_iter().zip(unpack(lanes.gather(letters, offsets)))
            {
                let four = letters.get(offset as usize..).and_then(<[u8]>::first_chunk);
                assert!(four.is_none_or(|&four| found == i32::from_le_bytes(four)));
            }
        }

        let edge = rng.random_range(-70..70);
        let level = |high| if high { L::MAX } else { L::MIN };
        assert_eq!(unpack(lanes.lanes_from(edge)), each(&|l| level(l as i64 >= edge)));
        assert_eq!(unpack(lanes.lanes_before(edge)), each(&|l| level((l as i64) < edge)));

        let table: [i8; 32] = rng.random();
        let codes: Vec<u8> = (0..count).map(|_| rng.random_range(0..32)).collect();
        assert_eq!(
            unpack(lanes.lookup(&table, &codes)),
            each(&|l| table[codes[l] as usize].into())
        );

        let sixteen = [(); 16].map(|()| rng.random_range(0..32u8));
        assert_eq!(
            lanes.lookup_16(&table, &sixteen).to_array(),
            sixteen.map(|code| table[code as usize] as u8)
        );

        let class = |code: u8| {
            if code > 15 && code.is_multiple_of(4) { BaseTable::BLANK } else { code % 16 }
        };
        let q: Vec<u8> = codes
            .iter()
            .map(|code| [0, 1, 2, 4, 8, 15, 28][*code as usize % 7])
            .map(class)
            .collect();
        let t: Vec<u8> = codes.iter().copied().map(class).collect();
        let found = lanes.base_scores(BaseTable::new(5, [-3, -128], -1).unwrap(), &q, &t);
        let expected = each(&|l| match q[l] | t[l] {
            128.. => 0,
            15 => -1,
            5 | 10 => -3,
            union if union.count_ones() < 2 => 5,
            _ => -128,
        });
        assert_eq!(unpack(found), expected);
    }
}

#[test]
fn operations_match_their_definitions() {
    let mut checked = 0;
    let backends = Backend::available().filter_map(Detected::new);
    #[cfg(feature = "wide-portable")]
    let backends = backends.chain([Detected::wide_portable()]);
    for detected in backends {
        with_lanes!(detected, lanes => {
            check(lanes);
            check(lanes.with::<i16>());
            check(lanes.with::<i32>());
        });
        checked += 1;
    }
    // The scalar backend has no lanes.
    let extra = usize::from(cfg!(feature = "wide-portable"));
    assert_eq!(checked, Backend::available().count() - 1 + extra);
}
