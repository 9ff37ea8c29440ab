//! The tags, pictures and chunks that `fix` carries over, as FFmpeg and `metaflac` read them.

use rig::command::Desk;

use crate::{bytes_of, chunk, desk_with, format_chunk, in_16_bits, late, make, probe, succeed, wav};

fn has(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|it| it == part)
}

/// With a recorder's file in `in.wav`. Returns the chunks that must outlast a cure.
fn recorded(desk: &Desk) -> Vec<Vec<u8>> {
    let mut bext = vec![0; 602];
    bext[338..346].copy_from_slice(&1_587_600_000u64.to_le_bytes());
    bext[346] = 1;
    let info = [b"INFO", &chunk(b"INAM", b"Take 3\0")[..], &chunk(b"IXYZ", b"Own\0")].concat();
    let lasting = [
        (b"bext", &bext[..]),
        (b"iXML", b"<BWFXML/>"),
        (b"cue ", &[0; 4]),
        (b"smpl", &[0; 36]),
        (b"LIST", &info),
        (b"what", b"odd"),
    ];
    let lasting = lasting.map(|(name, body)| chunk(name, body));
    let sound = [format_chunk(16, 4), chunk(b"PEAK", &[1; 24]), chunk(b"data", &in_16_bits(&late()))];
    desk.put(
        "in.wav",
        &wav(&[&lasting[..2].concat(), &sound.concat(), &lasting[2..].concat(), &chunk(b"MD5 ", &[2; 16])]),
    );
    lasting.into()
}

#[test]
fn a_wav_keeps_every_chunk_but_those_of_the_old_samples() {
    let desk = Desk::default();
    let lasting = recorded(&desk);
    for options in ["", "--bits float"] {
        let ended = succeed(&desk, &format!("fix in.wav out.wav --force {options}"));
        assert!(
            ended.out.ends_with("Not carried over: PEAK (of the old samples), MD5 (of the old samples).\n"),
            "{ended:?}"
        );
        let bytes = bytes_of(&desk, "out.wav");
        assert!(bytes[12..].starts_with(&lasting[..2].concat()) && bytes.ends_with(&lasting[2..].concat()));
        assert!(!has(&bytes, b"PEAK") && bytes[4..8] == (bytes.len() as u32 - 8).to_le_bytes());
        assert_eq!(probe(&desk, "out.wav", "format_tags=time_reference,title"), "1587600000,Take 3");
    }
    let ended = succeed(&desk, "fix in.wav out.flac");
    assert!(ended.out.ends_with("Not carried over: bext, iXML, PEAK, cue, smpl, what, MD5.\n"), "{ended:?}");
    assert_eq!(make(&desk, "", "metaflac --export-tags-to=- out.flac"), "TITLE=Take 3\nIXYZ=Own\n");
}

#[test]
fn a_flac_keeps_its_blocks_and_gets_a_new_checksum_and_seek_table() {
    let desk = desk_with(&late());
    desk.put(
        "sheet",
        b"FILE \"a\" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 01 00:01:00\n",
    );
    let list = "metaflac --list --except-block-type=STREAMINFO,SEEKTABLE,PADDING $o | grep -v -e METADATA -e 'is last' | sort";
    let tags = "-T ARTIST=A -T ARTIST=B -T my~key=Ünï --picture=cover.png --cuesheet=sheet".replace('~', "_");
    make(
        &desk,
        "",
        &format!(
            "ffmpeg -v error -f lavfi -i color=s=8x8 -frames 1 cover.png; $ff 16.wav; flac -s 16.wav {tags} -o in.flac"
        ),
    );
    let before = make(&desk, "in.flac", list);
    make(&desk, "", "metaflac --add-replay-gain in.flac");
    assert!(
        succeed(&desk, "fix in.flac out.flac")
            .out
            .ends_with("Not carried over: REPLAYGAIN tags (of the old samples).\n")
    );
    assert_eq!(make(&desk, "out.flac", list), before);
    assert!(make(&desk, "out.flac", "flac -stw $o; metaflac --list $o").contains("(SEEKTABLE)"));
    assert!(succeed(&desk, "fix in.flac out.wav").out.contains("the cue sheet"));

    make(&desk, "tagged.flac", "cp in.flac $o; { printf TAGOld; head -c 122 /dev/zero; } >>$o");
    succeed(&desk, "fix tagged.flac out.flac --force");
    assert!(has(&bytes_of(&desk, "out.flac"), b"TITLE=Old"));
    make(&desk, "out.flac", "flac -stw $o");
}

#[test]
fn tags_and_the_cover_go_from_each_form_into_each_other() {
    let desk = desk_with(&late());
    make(&desk, "cover.png", "ffmpeg -v error -f lavfi -i color=s=8x8 -frames 1 $o");
    let tags = "-metadata title='Ünï 曲' -metadata artist=Band -metadata album=Tapes -metadata date=1999 -metadata track=3";
    let (cover, own) =
        ("-i cover.png -map 0 -map 1 -c:v copy -disposition:v attached_pic", "-metadata REEL=7");
    for (input, more) in [
        ("a.flac", &*format!("{cover} {own}")),
        ("a.mp3", &format!("{cover} {own}")),
        ("a.aiff", &format!("{cover} {own} -write_id3v2 1")),
        ("a.m4a", cover),
        ("a.ogg", own),
        ("a.opus", own),
        ("a.mka", own),
        ("a.wv", own),
        ("a.caf", own),
        ("a.wav", "-rf64 always"),
    ] {
        make(&desk, input, &format!("$ff {more} {tags} $o"));
        for output in ["out.wav", "out.flac", "out.aiff"] {
            let ended = succeed(&desk, &format!("render {input} {output} --force"));
            let found = probe(&desk, output, "format_tags:stream=codec_name");
            let extras =
                [(cover, "png"), (own, "7")].into_iter().filter(|it| more.contains(it.0)).map(|it| it.1);
            for value in ["Ünï 曲", "Band", "Tapes", "1999", "3"].into_iter().chain(extras) {
                assert!(
                    found.split([',', '\n']).any(|it| it == value),
                    "{input} to {output} lacks {value}: {found}"
                );
            }
            assert_eq!(ended.err, "", "{input} to {output}");
        }
    }
    make(&desk, "film.mkv", "$ff -f lavfi -i color=s=32x32:d=3 -c:a flac $o");
    assert!(succeed(&desk, "fix film.mkv film.wav").out.ends_with("Not carried over: the video.\n"));
}
