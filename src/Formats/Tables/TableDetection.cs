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
            case ".GZ" when Path.GetExtension(source[..^3]).ToUpperInvariant() is ".CSV" or ".TSV":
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

    // A system in YAML has a colon or a mark of its own on its first line. Zeros and byte-order marks are passed over.
    private static bool LooksLikeTable(ReadOnlySpan<byte> bytes)
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] || bytes.StartsWith("PAR1"u8))
        {
            return true;
        }

        var text = bytes.TrimStart(MarksAndZero).TrimStart(" \t\r\n\0"u8);
        return !text.IsEmpty
            && !"{[-/#%`&!"u8.Contains(text[0])
            && text.ContainsAny(",;\t"u8)
            && text.IndexOfAny(":\r\n"u8) is >= 0 and int end
            && text[end] != ':';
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
