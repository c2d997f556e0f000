//! The other widths in which a command is taken, since the specification does not give them.

use crate::images::image;
use crate::rig::{decode, longs, shorts};

#[track_caller]
fn assert_same(forms: &[&str]) {
    for form in &forms[1..] {
        assert_eq!(decode(form), decode(forms[0]), "{form}");
    }
}

#[test]
fn the_prefix_and_padding_make_no_difference() {
    assert_same(&["03040000 0005 00 00 00000000", "7D00 03040000 0005 00 00 00000000"]);
    assert_same(&["4B040000", "7D00 4B040000", "7D00 4B040000 0000"]);
    assert_same(&[
        "12040000 0320 0384 0F00",
        "12040000 0320 0384 0F00 0000",
        "7D00 12040000 0320 0384 0F00 0000",
    ]);
    assert_same(&["1F040000 00000001 05 FF 00000000", "1F040000 00000001 05 FF 0000 00000000"]);
}

#[test]
fn plain_fields_are_all_long_or_all_short_or_all_bytes() {
    assert_same(&[
        "45040003 00000001",
        "45040003 0001",
        "45040003 0001 0000",
        "45040003 01",
        "45040003 01 000000",
    ]);
    assert_same(&[
        "5A040000 00000007 00000001",
        "5A040000 0007 0001",
        "5A040000 07 01",
        "5A040000 07 01 0000",
    ]);
    assert_same(&["1A040001 00000320 00000321 00000322", "1A040001 0320 0321 0322 0000"]);
    assert_same(&["26020001 00000005 FFFFFFFF", "26020001 0005 FFFF"]);
}

#[test]
fn a_fader_level_is_long_or_short() {
    for head in ["41030002 0000000A", "42040002 0000000A", "44040000 0000000A"] {
        assert_same(
            &["00000384", "0384", "0384 0000"]
                .map(|level| format!("{head} {level}"))
                .each_ref()
                .map(String::as_str),
        );
    }
}

#[test]
fn a_crosspoint_comes_in_five_layouts() {
    for code in ["3A040000", "16040000"] {
        let forms = [
            "00000001 00000002 00000384 000001F4",
            "00000001 00000002 0384 000001F4",
            "00000001 00000002 0384 000001F4 0000",
            "0001 0002 00000384 000001F4",
            "0001 0002 0384 000001F4",
            "0001 0002 0384 01F4",
        ];
        assert_same(&forms.map(|form| format!("{code} {form}")).each_ref().map(String::as_str));
    }
}

#[test]
fn a_row_begins_with_long_or_short_channels() {
    assert_same(&[
        "1D040000 0000000A 00000001 00000002 0320 0384 F000",
        "1D040000 0000000A 0001 0002 0320 0384 F000",
    ]);
    assert_same(&[
        "1E040000 0000000A 00000000 00000005 0000 0000 0001 F000",
        "1E040000 0000000A 0000 0005 0000 0000 0001 F000",
    ]);
}

#[test]
fn a_panspace_point_has_long_or_short_coordinates() {
    let long = format!("10020001 0000000A 00000064 00000065 00000066 00000001 {}", image());
    assert_eq!(crate::rig::bytes(&long).len(), 288);
    assert_same(&[&long, &format!("10020001 0000000A 0064 0065 0066 0001 {}", image())]);
}

#[test]
fn a_port_and_length_are_short_or_long() {
    assert_same(&[
        "1C040000 0001 0003 903C00 00000000",
        "1C040000 0001 0003 903C00 00 00000000",
        "1C040000 00000001 00000003 903C00 00000000",
    ]);
    assert_same(&[
        "0B040000 7F000001 1F40 0002 474F 00000000",
        "0B040000 7F000001 00001F40 00000002 474F 00000000",
    ]);
}

#[test]
fn a_timecode_is_bytes_or_long_integers() {
    assert_same(&[
        "2C040000 00000001 01 02 03 04",
        &format!("2C040000 {}", longs([1, 1, 2, 3, 4])),
    ]);
    assert_same(&["29040000 01 02 03 04", &format!("29040000 {}", longs([1, 2, 3, 4]))]);
    assert_same(&["29040000 01 02 3B 1E", "29040000 01 03 00 00"]);
}

#[test]
fn reverb_lists_are_long_or_short_and_a_prefilter_may_be_all_long() {
    let (long, short) = (longs([900].into_iter().chain([0; 15])), shorts(16, &[(0, 900)]));
    assert_same(&[&format!("CA040000 00000002 {long}"), &format!("CA040000 00000002 {short}")]);
    let (long, short) =
        (longs([0x4000_0000].into_iter().chain([0; 15])), shorts(16, &[(0, 0x4000)]));
    assert_same(&[
        &format!("C8040000 00000002 00000001 {long}"),
        &format!("C8040000 00000002 00000001 {short}"),
    ]);
    let rest = "000186A0 000003E8 04000000 F8000000 FE000000 04000000 08000000";
    assert_same(&[
        &format!("B6040000 00000001 00000005 01 00 FFC4 {rest}"),
        &format!("B6040000 00000001 00000005 00000001 FFFFFFC4 {rest}"),
    ]);
}
