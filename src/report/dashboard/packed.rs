//! Whole numbers as short text, which a browser reads several times as fast as JSON. `page/packed.js` is the reader.
//!
//! A number is written five bits at a time, the lowest first, and each but the last digit has 32 added. `*` and a
//! number repeat the last value so often.

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-_";

pub fn length(number: u64) -> usize {
    number.max(1).ilog2() as usize / 5 + 1
}

fn put(text: &mut String, mut number: u64) {
    while number >= 32 {
        text.push(DIGITS[32 + (number % 32) as usize].into());
        number /= 32;
    }
    text.push(DIGITS[number as usize].into());
}

pub fn pack(numbers: impl IntoIterator<Item = u64>) -> String {
    let (mut text, mut numbers) = (String::new(), numbers.into_iter().peekable());
    while let Some(number) = numbers.next() {
        put(&mut text, number);
        match std::iter::from_fn(|| numbers.next_if_eq(&number)).count() {
            0 => {}
            1 => put(&mut text, number),
            repeats => {
                text.push('*');
                put(&mut text, repeats as u64);
            }
        }
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_take_a_digit_for_five_bits_and_runs_two() {
        assert_eq!(super::pack([0, 31, 32, 1025, 7, 7, 5, 5, 5, 5]), "0VW1XW1775*3");
        assert_eq!([0, 31, 32, 1025].map(super::length), [1, 1, 2, 3]);
    }
}
