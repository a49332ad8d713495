//! The law of sums under permutation within strata.
