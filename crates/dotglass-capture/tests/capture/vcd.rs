use crate::{HELLO, NAMES, Wave, pins, play, play_with, refusal, strobes};
use dotglass_capture::{Capture, Change, Clock, VcdWriter};
use dotglass_emulator::{Level, Line, Time};

#[test]
fn a_simulators_dump_with_all_its_oddities() {
    let mut text = "$date \u{e9} $end\r\n$timescale\r\n 1fs\r\n$end $scope module empty $end $upscope $end $scope module tb $end\n\
                    $var parameter 8 p data $end $var wire 1 k enable $end $var real 64 r volts $end $scope module uut $end\n\
                    $var wire 1 # lcd_e $end $var logic 1 $ LCD_RS $end $var reg 8 ab lcd_data [0:7] $end $var wire 1 # alias $end\n\
                    $upscope $end $upscope $end $enddefinitions $end $dumpvars U# bx ab L$ b101 p r1.5 r $end\n"
        .to_owned();
    for (at, levels) in Wave::of(&strobes(&HELLO, true)).0 {
        text += &format!(
            "#{at}000000000 {}# $comment #1 $end\n#{at}000000000 {}$ b{:b} ab\n",
            levels & 1,
            ["L", "H"][levels as usize >> 1 & 1],
            levels >> 2
        );
    }
    let played = play(text);
    assert_eq!(
        (played.rows, played.wiring.options()),
        (HELLO.map(String::from).into(), "--pins e=lcd_e,rs=LCD_RS,data=lcd_data".into())
    );
}

#[test]
fn short_vectors_extend_with_0_x_or_z() {
    let text = "$timescale 1 us $end $var wire 1 e e $end $var wire 1 r rs $end $var wire 4 d d[7:4] $end $enddefinitions $end #0 0e 0r b1 d #1 bx0 d #2 bz d\n";
    let levels = play(text).changes.into_iter().map(|(_, change)| {
        if let Change::Pins(pins) = change { pins.level(Line::D7) } else { unreachable!() }
    });
    assert!(levels.eq([Level::Low, Level::Unknown, Level::Floating]));
    assert!(play_with(text, &pins("e=e,rs=d[7],d4=d[4],d5=d[5],d6=d[6],d7=rs")).is_ok());
}

#[test]
fn a_file_cut_off_in_its_body_plays_as_far_as_it_goes() {
    let whole = Wave::hello().vcd(&NAMES);
    let played = play(&whole[..whole.rfind("#11").unwrap() + 3]);
    assert_eq!((&*played.rows[0], played.end.cut_off.is_some()), (HELLO[0], true));
    assert_eq!(play(whole.trim_end()).end.cut_off, None);
    assert_eq!(refusal(&whole[..100]), "test: line 5: the file is cut off before $enddefinitions");
}

#[test]
fn damage_is_named_with_its_line() {
    let whole = Wave::hello().vcd(&NAMES);
    assert_eq!(
        refusal(whole.replacen("#1001000", "#5", 1)),
        "test: line 25: time runs backwards, from #1000000 to #5"
    );
    assert_eq!(
        refusal(whole.replacen("1!", "1~\x1b", 1)),
        "test: line 26: \"~\" is an identifier that no $var declares"
    );
}

#[test]
fn what_we_write_is_read_by_the_vcd_crate_and_by_us() {
    let original = play(Wave::hello().vcd(&NAMES));
    let mut writer =
        VcdWriter::parallel(Vec::new(), Clock::Samples(Time::from_us(1)), &[]).unwrap();
    for &(at, change) in &original.changes {
        let Change::Pins(pins) = change else { unreachable!() };
        writer.pins(at, pins).unwrap();
    }
    let file = writer.finish(original.end.at).unwrap();
    let mut parser = vcd::Parser::new(&file[..]);
    let header = parser.parse_header().unwrap();
    assert!(
        ["E", "RS", "RW", "D0", "D7"].iter().all(|name| header.find_var(&["lcd", name]).is_some())
            && parser.all(|command| command.is_ok())
    );
    assert_eq!(
        Capture::from_bytes("", file.clone()).unwrap().clock(),
        Clock::Samples(Time::from_us(1))
    );
    assert!(
        play(file).changes.iter().map(|(at, _)| at).eq(original.changes.iter().map(|(at, _)| at))
    );
}
