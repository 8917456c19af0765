using System.Globalization;

namespace Surrogate.Formats;

/// <summary>
/// A table's rows, one at a time, from CSV, TSV, xlsx, Parquet or JSON Lines, gzipped or not.
/// Titles above the header, empty rows, ruled lines and repeats of the header are passed over, and a row of units joins
/// the header.
/// </summary>
internal sealed class RowReader : IDisposable
{
    /// <summary>How many rows are read ahead, to learn how the file writes its values.</summary>
    public const int SampleSize = 1000;

    private readonly Stream stream;
    private readonly RowSource rows;
    private readonly List<KeptRow> sample = [];
    private readonly string[] header;
    private readonly string[] writtenHeader;
    private readonly string?[] meanings;
    private KeptRow? kept;
    private int next;
    private bool ended;

    private RowReader(Stream stream, string source, RowSource rows, TableOptions options)
    {
        this.stream = stream;
        Source = source;
        this.rows = rows;
        Options = options;
        while (sample.Count < SampleSize && Advance())
        {
            sample.Add(new(KeepCells(), rows.Number, rows.Flaw));
        }

        int found = rows.Names is null ? HeaderRow.Find(sample) : -1;
        HasHeader = rows.Names is not null || found >= 0;
        HeaderNumber = found >= 0 ? sample[found].Number : 0;
        header =
            rows.Names is { } names ? [.. names]
            : found >= 0 ? [.. sample[found].Cells.Select(cell => cell.Cell.ToString())]
            : [.. Enumerable.Range(1, sample.Select(row => row.Cells.Length).DefaultIfEmpty().Max()).Select(Name)];
        sample.RemoveRange(0, found + 1);
        writtenHeader = [.. header];
        if (HasHeader)
        {
            UnitsRow.MoveToHeader(sample, header);
        }

        meanings = sample.Count > 0 ? ColumnMeanings.Of(header, options) : new string?[header.Length];
        Meanings = [.. meanings.Zip(header, (meaning, own) => meaning ?? own)];
        Values = new CellValues(sample, header.Length, options.DecimalMark, rows.SuggestsDecimalComma);
    }

    /// <summary>What messages call the input.</summary>
    public string Source { get; }

    public TableOptions Options { get; }

    /// <summary>
    /// The columns' names, which may be empty or repeat; their numbers from 1 where there is no header.
    /// </summary>
    public IReadOnlyList<string> Header => header;

    /// <summary>The headers to go by: <see cref="Header"/>, but for those that the user gave other meanings.</summary>
    public IReadOnlyList<string> Meanings { get; }

    public bool HasHeader { get; }

    /// <summary>The header's row; 0 where the format has none.</summary>
    public long HeaderNumber { get; }

    /// <summary>The first rows of data, which <see cref="Read"/> gives too.</summary>
    public IReadOnlyList<KeptRow> Sample => sample;

    /// <summary>Reads cells as numbers and durations, the way this file writes them.</summary>
    public CellValues Values { get; }

    public RowSource Format => rows;

    /// <summary>The row's number as an editor or a spreadsheet shows it.</summary>
    public long Number => kept?.Number ?? rows.Number;

    /// <summary>The file and the row, for a message.</summary>
    public string Place => $"{Source}, {rows.RowWord} {Number}";

    /// <summary>How much of the input has been read; NaN where its length is unknown.</summary>
    public double Share => stream.CanSeek && stream.Length > 0 ? (double)stream.Position / stream.Length : double.NaN;

    /// <summary>Why the row's cells cannot be trusted, as a clause for a message; null for a sound row.</summary>
    public string? Flaw
    {
        get
        {
            for (int i = header.Length; rows.Names is null && i < Width; i++)
            {
                if (!this[i].IsEmpty)
                {
                    return "it has more cells than the header; put quotes around any value that holds the separator";
                }
            }

            return kept is null ? rows.Flaw : kept.Flaw;
        }
    }

    private int Width => kept?.Cells.Length ?? rows.Width;

    /// <summary>A cell of the current row; empty where the row is too short.</summary>
    public Cell this[int column] =>
        kept is not null ? kept[column]
        : column < rows.Width ? rows[column]
        : default;

    /// <param name="stream">Left open. Its content gives the format.</param>
    /// <param name="source">What messages call it.</param>
    /// <param name="options">What the user has settled.</param>
    /// <param name="warn">Told of any guess about the encoding or the sheet.</param>
    /// <param name="other">Offered a text file before it is taken for JSON Lines or CSV.</param>
    /// <exception cref="InputException">
    /// The file is damaged; <see cref="Read"/> throws the same. The message has the place.
    /// </exception>
    public static RowReader Open(
        Stream stream,
        string source,
        TableOptions options,
        Action<string>? warn = null,
        Func<TextLines, RowSource?>? other = null
    )
    {
        RowSource? rows = null;
        try
        {
            rows = RowFormats.Open(stream, source, options, warn, other);
            return new RowReader(stream, source, rows, options);
        }
        catch (Exception error) when (error is InvalidDataException or InputException)
        {
            rows?.Dispose();
            throw error as InputException ?? Damaged(source, error);
        }
    }

    /// <summary>Reads rows that come from no stream of their own.</summary>
    public static RowReader Of(RowSource rows, string source, TableOptions options) =>
        new(Stream.Null, source, rows, options);

    /// <summary>Whether the user said what a column holds.</summary>
    public bool IsChosen(int column) => meanings[column] is not null;

    /// <summary>The current row, to be used after the next is read.</summary>
    public KeptRow Keep() => new(kept?.Cells ?? KeepCells(), Number, Flaw);

    public bool Read()
    {
        do
        {
            kept = next < sample.Count ? sample[next++] : null;
            if (kept is null && !Advance())
            {
                return false;
            }
        } while (HeaderNumber > 0 && RepeatsHeader());
        return true;
    }

    public void Dispose() => rows.Dispose();

    private static string Name(int column) => column.ToString(CultureInfo.InvariantCulture);

    private static InputException Damaged(string source, Exception error) =>
        new InputException("", "this gzip file is damaged or cut short; copy or pack it again", error).At(source);

    // As under a Markdown table's header.
    private static bool IsRuled(Cell cell) =>
        cell.Text is ['-' or ':' or '=', _, _, ..] && !cell.Text.ContainsAnyExcept("-:=+");

    private KeptCell[] KeepCells()
    {
        var cells = new KeptCell[rows.Width];
        for (int i = 0; i < cells.Length; i++)
        {
            cells[i] = KeptCell.Of(rows[i]);
        }

        return cells;
    }

    private bool RepeatsHeader()
    {
        for (int i = 0; i < header.Length; i++)
        {
            if (this[i] is var cell && (cell.Kind > CellKind.Text || !cell.Text.SequenceEqual(writtenHeader[i])))
            {
                return false;
            }
        }

        return true;
    }

    // Moves to the next row that holds anything.
    private bool Advance()
    {
        try
        {
            while (!ended && rows.Read())
            {
                for (int i = 0; i < rows.Width; i++)
                {
                    if (rows[i] is { IsEmpty: false } cell && !IsRuled(cell))
                    {
                        return true;
                    }
                }

                if (rows.Flaw is not null)
                {
                    return true;
                }
            }
        }
        catch (InvalidDataException error)
        {
            throw Damaged(Source, error);
        }

        ended = true;
        return false;
    }
}
