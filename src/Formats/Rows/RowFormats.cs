using System.Buffers;
using System.IO.Compression;
using System.IO.Pipelines;

namespace Surrogate.Formats;

/// <summary>Tells a table's format by its content, whatever its name.</summary>
internal static class RowFormats
{
    private const int MarkLength = 4;

    /// <summary>The parameters are those of <see cref="RowReader.Open"/>.</summary>
    public static RowSource Open(
        Stream stream,
        string source,
        TableOptions options,
        Action<string>? warn,
        Func<TextLines, RowSource?>? other
    )
    {
        byte[] mark = Peek(ref stream);
        if (mark is [0x1F, 0x8B, ..])
        {
            // Otherwise a file that was cut short just ends early.
            AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
            stream = new GZipStream(stream, CompressionMode.Decompress, leaveOpen: true);
            mark = Peek(ref stream);
        }

        switch (mark)
        {
            case [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0]:
                return new SheetRows(Seekable(stream), source, options.Sheet, warn);
            case [(byte)'P', (byte)'A', (byte)'R', (byte)'1']:
                return new ParquetRows(Seekable(stream), source, warn);
            default:
                var lines = new TextLines(new LineReader(stream, source, warn, options.CodePage));
                return other?.Invoke(lines)
                    ?? (JsonRows.Recognises(lines) ? new JsonRows(lines) : new SeparatedRows(lines));
        }
    }

    private static byte[] Peek(ref Stream stream)
    {
        if (stream.CanSeek)
        {
            byte[] first = new byte[MarkLength];
            int count = stream.ReadAtLeast(first, MarkLength, throwOnEndOfStream: false);
            stream.Position -= count;
            return first[..count];
        }

        var pipe = PipeReader.Create(stream, new StreamPipeReaderOptions(bufferSize: 64 << 10, leaveOpen: true));
        var buffer = pipe.ReadAtLeastAsync(MarkLength).AsTask().GetAwaiter().GetResult().Buffer;
        byte[] mark = buffer.Slice(0, Math.Min(MarkLength, buffer.Length)).ToArray();
        pipe.AdvanceTo(buffer.Start);
        stream = pipe.AsStream();
        return mark;
    }

    private static Stream Seekable(Stream stream)
    {
        if (stream.CanSeek)
        {
            return stream;
        }

        var copy = new MemoryStream();
        stream.CopyTo(copy);
        copy.Position = 0;
        return copy;
    }
}
