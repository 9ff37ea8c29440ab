//! Takes a file's tags and pictures into another form, through lofty, and names what that form cannot hold.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};

use anyhow::Result;
use lofty::config::{ParseOptions, WriteOptions};
use lofty::file::{AudioFile as _, FileType, TaggedFile, TaggedFileExt};
use lofty::flac::FlacFile;
use lofty::id3::v2::{Frame, Id3v2Tag};
use lofty::iff::wav::{RiffInfoList, WavFile};
use lofty::mp4::{AtomData, AtomIdent, Ilst};
use lofty::ogg::tag::VorbisComments;
use lofty::ogg::{OpusFile, VorbisFile};
use lofty::picture::PictureInformation;
use lofty::probe::Probe;
use lofty::tag::{ItemKey, ItemValue, SplitTag, Tag, TagExt, TagItem, TagType};

use crate::command::audio::chunks::{Chunks, Container, bytes_at, flac_blocks, without_tags};
use crate::command::audio::{AudioFile, COVER, guarded};

/// The chunks whose contents go along, or only serve the old file.
const CARRIED_CHUNKS: &str = "fmt data fact ds64 JUNK junk PAD FLLR id3 ID3 COMM SSND FVER NAME AUTH (c) ANNO COMT desc pakt kuki \
    free chan info";
/// The tags in which FFmpeg describes a container or a codec.
const TECHNICAL_KEYS: &str =
    "MAJOR_BRAND MINOR_VERSION COMPATIBLE_BRANDS HANDLER_NAME VENDOR_ID DURATION ENCODER";
/// FFmpeg's names for tags, where they are not those of Vorbis comments.
const FFMPEG_KEYS: [(&str, &str); 3] =
    [("TRACK", "TRACKNUMBER"), ("DISC", "DISCNUMBER"), ("ALBUM_ARTIST", "ALBUMARTIST")];

const UNREADABLE: &str = "tags that could not be read";

/// Whether a tag of this name gives the old samples' level, checksum or padding. If so, it is added to `left_out`.
pub fn describes_old_samples(key: &str, left_out: &mut Vec<String>) -> bool {
    let starts = ["REPLAYGAIN", "R128_", "MP3GAIN", "ITUNNORM", "ITUNSMPB", "ACCURATERIP"];
    let start = starts.into_iter().find(|start| key.to_uppercase().starts_with(start));
    left_out.extend(start.map(|start| format!("{} tags (of the old samples)", start.trim_end_matches('_'))));
    start.is_some()
}

pub struct Tags {
    /// The tags that lofty knows in every form, and the pictures.
    known: Tag,
    /// The other tags that are text, with their names.
    custom: Vec<(String, String)>,
    /// The ID3 frames that only another ID3 tag can hold, such as chapters.
    frames: Vec<Frame<'static>>,
}

impl Tags {
    fn none() -> Self {
        Self { known: Tag::new(TagType::VorbisComments), custom: Vec::new(), frames: Vec::new() }
    }

    /// The ID3 and APE tags that some programs put round a FLAC as they would round an MP3, although its decoders fail on them.
    pub fn round_flac(file: &File, left_out: &mut Vec<String>) -> Result<Self> {
        let (mut tags, span) = (Self::none(), without_tags(file)?);
        let bytes =
            [bytes_at(file, 0, span.start)?, vec![1; 256], bytes_at(file, span.end, u64::MAX)?].concat();
        match guarded(|| {
            Ok(Probe::with_file_type(Cursor::new(bytes), FileType::Mpeg)
                .options(ParseOptions::new().read_properties(false))
                .read()?)
        }) {
            Ok(tagged) => tagged.tags().iter().for_each(|tag| tags.add(tag, left_out)),
            Err(_) => left_out.push(UNREADABLE.to_owned()),
        }
        Ok(tags)
    }

    pub fn of(input: &AudioFile, left_out: &mut Vec<String>) -> Result<Self> {
        let mut tags = Self::none();
        let file = File::open(&input.path)?;
        let chunks = Chunks::of(&file)?;
        let mut tag_chunks = Vec::new();
        for chunk in chunks.iter().flat_map(|chunks| &chunks.list) {
            let body =
                |most: u64| bytes_at(&file, chunk.body.start, most.min(chunk.body.end - chunk.body.start));
            if chunk.name.eq_ignore_ascii_case(b"id3 ") || (chunk.name == *b"LIST" && body(4)? == b"INFO") {
                let body = body(u64::MAX)?;
                tag_chunks.extend(
                    [&chunk.name, &(body.len() as u32).to_le_bytes(), &body[..], &vec![0; body.len() % 2]]
                        .concat(),
                );
            } else if !CARRIED_CHUNKS.split(' ').any(|name| name == chunk.label()) {
                left_out.push(chunk.label());
            }
        }
        let blocks = flac_blocks(&file)?;
        left_out.extend(blocks.iter().flatten().filter_map(|(kind, _)| match kind {
            5 => Some("the cue sheet".to_owned()),
            2 | 7.. => Some("a program's own block".to_owned()),
            _ => None,
        }));
        let read = guarded(|| match chunks.map(|chunks| chunks.container) {
            // lofty reads no RF64, so it gets a WAV that has the tags alone.
            Some(Container::Wav | Container::Rifx) => {
                let size = (4 + tag_chunks.len() as u32).to_le_bytes();
                tags.read(Cursor::new([b"RIFF", &size, b"WAVE", &tag_chunks[..]].concat()), left_out)
            }
            _ => tags.read(BufReader::new(File::open(&input.path)?), left_out),
        });
        if blocks.is_some() {
            tags.add(&Self::round_flac(&file, left_out)?.known, left_out);
        }
        if tags.known.is_empty() || !read.as_ref().is_ok_and(|&is_complete| is_complete) {
            input.tags().iter().for_each(|(key, value)| tags.add_from_ffmpeg(key, value));
        }
        if read.is_err() && input.tags().is_empty() {
            left_out.push(UNREADABLE.to_owned());
        }
        left_out.retain(|name| name != COVER || tags.known.pictures().is_empty());
        tags.known.retain(|item| {
            !describes_old_samples(&name_of(item), left_out)
                && !describes_old_samples(item.description(), left_out)
        });
        tags.custom.retain(|(key, _)| !describes_old_samples(key, left_out));
        Ok(tags)
    }

    /// Returns whether lofty has shown all of the file's tags, the custom ones too.
    fn read(&mut self, mut file: impl Read + Seek, left_out: &mut Vec<String>) -> Result<bool> {
        let (options, kind) = (
            ParseOptions::new().read_properties(false),
            Probe::new(&mut file).guess_file_type()?.file_type(),
        );
        file.rewind()?;
        let mut add_custom = |comments: Option<&VorbisComments>| {
            let custom = comments.map(|it| it.clone().split_tag().0);
            self.custom
                .extend(custom.iter().flat_map(|it| it.items()).map(|it| (it.0.to_owned(), it.1.to_owned())));
        };
        let tagged: TaggedFile = match kind {
            None => return Ok(false),
            Some(FileType::Flac) => {
                FlacFile::read_from(&mut file, options).inspect(|it| add_custom(it.vorbis_comments()))?.into()
            }
            Some(FileType::Vorbis) => VorbisFile::read_from(&mut file, options)
                .inspect(|it| add_custom(Some(it.vorbis_comments())))?
                .into(),
            Some(FileType::Opus) => OpusFile::read_from(&mut file, options)
                .inspect(|it| add_custom(Some(it.vorbis_comments())))?
                .into(),
            Some(FileType::Wav) => {
                let wav = WavFile::read_from(&mut file, options)?;
                let items = wav.riff_info().into_iter().flatten().cloned();
                self.custom
                    .extend(items.filter(|(key, _)| ItemKey::from_key(TagType::RiffInfo, key).is_none()));
                wav.into()
            }
            Some(kind) => Probe::with_file_type(file, kind).options(options).read()?,
        };
        let mut all: Vec<&Tag> = tagged.tags().iter().collect();
        all.sort_by_key(|tag| tag.tag_type() != tagged.primary_tag_type());
        all.into_iter().for_each(|tag| self.add(tag, left_out));
        Ok(!matches!(kind, Some(FileType::Ape | FileType::WavPack | FileType::Mpc | FileType::Speex)))
    }

    /// Adds what a tag has, unless an earlier one had that too.
    fn add(&mut self, tag: &Tag, left_out: &mut Vec<String>) {
        let new: Vec<TagItem> =
            tag.items().filter(|item| self.known.get(item.key()).is_none()).cloned().collect();
        new.into_iter().for_each(|item| self.known.push_unchecked(item));
        for picture in tag.pictures() {
            if !self.known.pictures().contains(picture) {
                self.known.push_picture(picture.clone());
            }
        }
        if tag.tag_type() == TagType::Id3v2 {
            for frame in Id3v2Tag::from(Id3v2Tag::from(tag.clone()).split_tag().0) {
                match frame {
                    Frame::UserText(text) => self.custom.push((text.description.into(), text.content.into())),
                    frame => self.frames.push(frame),
                }
            }
        } else if tag.tag_type() == TagType::Mp4Ilst {
            for atom in Ilst::from(Ilst::from(tag.clone()).split_tag().0) {
                let name: String = match atom.ident() {
                    AtomIdent::Fourcc(name) => name.iter().map(|&byte| char::from(byte)).collect(),
                    AtomIdent::Freeform { name, .. } => name.to_string(),
                };
                atom.data().for_each(|data| match data {
                    AtomData::UTF8(text) | AtomData::UTF16(text) => {
                        self.custom.push((name.clone(), text.clone()))
                    }
                    _ => left_out.push(format!("the tag {name}")),
                });
            }
        }
    }

    fn add_from_ffmpeg(&mut self, key: &str, value: &str) {
        let key = key.to_uppercase();
        let key = FFMPEG_KEYS.iter().find(|it| it.0 == key).map_or(&*key, |it| it.1);
        match ItemKey::from_key(TagType::VorbisComments, key) {
            _ if TECHNICAL_KEYS.split(' ').any(|it| it == key) || (key, value) == ("LANGUAGE", "und") => {}
            Some(known) if self.known.get(known).is_some() => {}
            Some(known) => self.known.push_unchecked(TagItem::new(known, ItemValue::Text(value.to_owned()))),
            None => self.custom.push((key.to_owned(), value.to_owned())),
        }
    }

    /// The tags that a form has no name for: as custom ones if they are text, and in `left_out` if not.
    fn custom_in(&self, form: TagType, left_out: &mut Vec<String>) -> Vec<(String, String)> {
        let mut custom = self.custom.clone();
        for item in self.known.items().filter(|item| item.key().map_key(form).is_none()) {
            match item.value().clone().into_string() {
                Some(text) => custom.push((name_of(item), text)),
                None => left_out.push(format!("the tag {}", name_of(item))),
            }
        }
        custom
    }

    pub fn id3(&self, left_out: &mut Vec<String>) -> Result<Option<Vec<u8>>> {
        let mut tag = Id3v2Tag::from(self.known.clone());
        for (key, value) in self.custom_in(TagType::Id3v2, left_out) {
            // ID3 parts the values of one name with a zero.
            let values = tag.get_user_text(&key).map_or(value.clone(), |first| format!("{first}\0{value}"));
            tag.insert_user_text(key, values);
        }
        self.frames.iter().for_each(|frame| drop(tag.insert(frame.clone())));
        dumped(&tag)
    }

    /// The whole `LIST` chunk, if that can hold all of the tags. It has few names, and no stated encoding.
    pub fn riff_info(&self) -> Result<Option<Vec<u8>>> {
        let info = RiffInfoList::from(self.known.clone());
        let is_plain = self.custom.is_empty() && self.frames.is_empty() && self.known.pictures().is_empty();
        let holds_all =
            is_plain && info.len() == self.known.len() && (&info).into_iter().all(|it| it.1.is_ascii());
        if holds_all { dumped(&info) } else { Ok(None) }
    }

    /// FLAC's block of comments, and one for each picture.
    pub fn vorbis(&self, left_out: &mut Vec<String>) -> Result<(Vec<u8>, Vec<Vec<u8>>)> {
        let mut text = Tag::new(TagType::VorbisComments);
        self.known.items().for_each(|item| text.push_unchecked(item.clone()));
        let (mut comments, mut bytes) = (VorbisComments::from(text), Vec::new());
        for (key, values) in self.custom_in(TagType::VorbisComments, left_out) {
            let key = key.replace(|c: char| c == '=' || !(' '..='}').contains(&c), "_");
            values.split('\0').for_each(|value| comments.push(key.clone(), value.to_owned()));
        }
        left_out.extend(self.frames.iter().map(|frame| format!("the ID3 frame {}", frame.id())));
        comments.dump_to(&mut bytes, WriteOptions::new().preferred_padding(0))?;
        let block = |it| {
            lofty::picture::Picture::as_flac_bytes(
                it,
                PictureInformation::from_picture(it).unwrap_or_default(),
                false,
            )
        };
        Ok((bytes, self.known.pictures().iter().map(block).collect()))
    }
}

fn name_of(item: &TagItem) -> String {
    item.key()
        .map_key(TagType::VorbisComments)
        .map_or_else(|| format!("{:?}", item.key()).to_uppercase(), str::to_owned)
}

fn dumped(tag: &impl TagExt) -> Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    tag.dump_to(&mut bytes, WriteOptions::new().preferred_padding(0))?;
    Ok((!tag.is_empty()).then_some(bytes))
}
