//! A name for each "must" of the document, in its order.

macro_rules! rules {
    ($($name:ident)*) => {
        /// A rule that a damaged archive breaks.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Rule { $($name),* }

        impl Rule {
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

rules! {
    // Conventions
    VarintFits VarintShortest FillIsZero
    // Archives and streams
    Magic ArchiveComplete
    // Chunks
    HeaderForm HeaderCheck SameMethod SameOffset SameTag SizeLimit FirstHeaderFull ContinuationLimit
    CodedSize PayloadSuffices PayloadUsedUp DataCrc EndCrc
    // Windows, copies and patches
    KindInVersion SameWindow CopiesShrink History ColumnSize ColumnSaved ColumnsCrc CopyCount CopyNumbers CopyInChunk
    CopySource RemainderSize RemainderCrc BaseFirst BaseSavesNothing BaseCrc BaseForm
    // Method 1
    BlockNotEmpty BlockInChunk PhaseBelowWidth HeadInBlock EarlierCode SparseDepth SortedPlace BitmapFill
    ClassCount ClassExists
    CountsInPlane LowBits LongLengthsSuffice LiteralsSuffice ExtraBits OffsetInWindow SequencesFillPlane
    LongLengthsUsedUp
    Period StartInPeriod RecordWidth HeadBelowWidth FieldsInRecord OneRecord BackNamesField SameLength
    Divisor EntryCount QuotientWord QuotientBase QuotientDivisor RowSize PredictorLength Units Order Shift EntryExists
    TextSize RowCount TemplateCount ColumnCount PoolSize PieceInPool SectionSuffices SectionUsedUp HoleNamesColumn
    ColumnHasValue ValueCount EntriesInColumn KeyColumn NewEntries IndexHasCome FormHasNumber StringLength GapHasNumbers
    NumberWord PlanesInWord TextLength DecimalWidth Scale LeastDigits LeastDecimals PictureDigits RowsFillBlock
    EscapeLength RunsCover256 CodeLength GroupDepth EscapeNeeded EvenList OneRoot
    // Method 2
    TreeOnlyInStatic TreeBeforeData OneTree TreeSavesNothing TreeCrc TreeDepth SymbolRange OneLeafEach EofHasLeaf
    CodesAfterTree EofAtEnd
    // Methods 3 and 4
    NewByteIsNew
}
