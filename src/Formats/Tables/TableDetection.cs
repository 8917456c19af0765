using System.Text;

namespace Surrogate.Formats;

/// <summary>Tells a table from JSON and YAML, without loading anything that reads one.</summary>
internal static class TableDetection
{
    private const int Opening = 4096;

    private static ReadOnlySpan<byte> MarksAndZero => [0xEF, 0xBB, 0xBF, 0xFE, 0xFF, 0];

    /// <summary>
    /// Goes by the extension, or else by the first bytes, which the new <paramref name="stream"/> gives again.
    /// </summary>
    public static bool IsTable(ref Stream stream, string source)
    {
        switch (Path.GetExtension(source).ToUpperInvariant())
        {
            case ".JSON" or ".JSONL" or ".NDJSON" or ".YAML" or ".YML":
                return false;
            case ".CSV" or ".TSV" or ".XLSX" or ".XLS" or ".PARQUET":
                return true;
        }

        // One read only: a program that writes a line may be waiting for its answer.
        byte[] first = new byte[Opening];
        int count = stream.Read(first);
        if (stream.CanSeek)
        {
            stream.Position -= count;
        }
        else
        {
            stream = new Resumed(first.AsMemory(0, count), stream);
        }

        return LooksLikeTable(first.AsSpan(0, count));
    }

    private static bool LooksLikeTable(ReadOnlySpan<byte> bytes)
    {
        if (
            bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] or [0x1F, 0x8B, ..]
            || bytes.StartsWith("PAR1"u8)
        )
        {
            return true;
        }

        var text = bytes.TrimStart(MarksAndZero).TrimStart(" \t\r\n\0"u8);
        return text is not ([] or [(byte)'{' or (byte)'[', ..]) && HasRows(text);
    }

    // Without their zeros, UTF-16 and UTF-32 show the same separators as UTF-8.
    private static bool HasRows(ReadOnlySpan<byte> bytes)
    {
        string[] lines = Encoding
            .UTF8.GetString(bytes)
            .Replace("\0", "", StringComparison.Ordinal)
            .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        bool followsRow = false;
        bool isFirst = true;
        foreach (string line in lines)
        {
            if (line is ['`' or '~', ..] or ['#', ' ', ..] || line.AsSpan().IsWhiteSpace())
            {
                continue;
            }

            // A title may look like a field of YAML, but then two rows follow it, outside any brackets.
            bool isRow = IsRow(line);
            if (isRow && (isFirst || followsRow))
            {
                return true;
            }

            if (!isRow && line.AsSpan().CountAny('{', '[') > line.AsSpan().CountAny('}', ']'))
            {
                return false;
            }

            followsRow = isRow;
            isFirst = false;
        }

        return false;
    }

    // In YAML a line starts with a mark or an indent, or has a colon after its first word.
    private static bool IsRow(ReadOnlySpan<char> line)
    {
        int separator = line.IndexOfAny(",;\t|");
        int colon = line.IndexOfAny(':', '\uFF1A');
        bool isField = colon > 0 && colon < separator && char.IsLetter(line[0]) && !line[..colon].ContainsAny("([");
        return separator >= 0
            && !isField
            && !" \u00A0{[-/#%&!".Contains(line[0], StringComparison.Ordinal)
            && !(line[0] is '\t' or '"' or '\'' && line.Contains(": ", StringComparison.Ordinal));
    }

    private sealed class Resumed(ReadOnlyMemory<byte> start, Stream rest) : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override int Read(Span<byte> buffer)
        {
            if (start.IsEmpty)
            {
                return rest.Read(buffer);
            }

            int count = Math.Min(start.Length, buffer.Length);
            start.Span[..count].CopyTo(buffer);
            start = start[count..];
            return count;
        }

        public override void Flush() { }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
