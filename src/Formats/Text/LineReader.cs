using System.Text;
using System.Text.Unicode;

namespace Surrogate.Formats;

/// <summary>
/// The one place where bytes become text. Gives lines in UTF-8, whatever the encoding and line ends, and never waits
/// for more input than the line that it returns.
/// </summary>
internal sealed class LineReader(Stream stream, string source, Action<string>? warn = null, Encoding? codePage = null)
{
    private const int Chunk = 64 << 10;

    private readonly long length = stream.CanSeek ? stream.Length - stream.Position : 0;
    private byte[] buffer = new byte[2 * Chunk];
    private int start;
    private int end;
    private int scanned;
    private long consumed;
    private long number;
    private bool begun;
    private bool ended;
    private bool afterReturn;
    private bool warned;
    private bool? isFenced;
    private Decoder? wide;
    private int bytesPerUnit = 1;

    /// <summary>What messages call the input.</summary>
    public string Source => source;

    /// <exception cref="InputException">The input is not text, or the line is too long.</exception>
    public Line? Read()
    {
        if (!begun)
        {
            DetectEncoding();
        }

        while (true)
        {
            if (afterReturn && start < end)
            {
                afterReturn = false;
                Consume(buffer[start] == '\n' ? 1 : 0);
            }

            int found = buffer
                .AsSpan(start + scanned, end - start - scanned)
                .IndexOfAny((byte)'\n', (byte)'\r', (byte)0);
            scanned = found < 0 ? end - start : scanned + found;
            if (scanned > FileLimits.Bytes)
            {
                throw FileLimits.TooLarge("the line").At(InputFile.Place(source, number + 1));
            }

            if (found >= 0 || ended)
            {
                return start < end ? Take(terminated: found >= 0) : null;
            }

            Fill();
        }
    }

    private Line Take(bool terminated)
    {
        var text = buffer.AsSpan(start, scanned);
        if (terminated && buffer[start + scanned] == 0)
        {
            throw new InputException(
                "",
                "this is not text, since it holds a zero byte; unpack it, or save it as plain text"
            ).At(InputFile.Place(source, number + 1));
        }

        afterReturn = terminated && buffer[start + scanned] == '\r';
        Consume(scanned + (terminated ? 1 : 0));
        number++;

        // Files that were joined keep a byte-order mark in the middle, and DOS tools end a file with Ctrl-Z.
        text = text.StartsWith("\uFEFF"u8) ? text[3..] : text;
        text = text is [.., 0x1A] ? text[..^1] : text;
        text = isFenced != false && IsFence(text) ? [] : text;
        double share = length > 0 ? Math.Min(1, (double)consumed * bytesPerUnit / length) : double.NaN;
        return new Line(Ascii.IsValid(text) || Utf8.IsValid(text) ? text.ToArray() : FromCodePage(text), number, share);
    }

    // Text that was copied from a chat or a page may start with Markdown's ```, and then ends with it too.
    private bool IsFence(ReadOnlySpan<byte> line)
    {
        var text = line[Ascii.Trim(line)];
        bool isFence = text.StartsWith("```"u8) || text.StartsWith("~~~"u8);
        isFenced ??= text.IsEmpty ? null : isFence;
        return isFence;
    }

    private void Consume(int count)
    {
        start += count;
        consumed += count;
        scanned = 0;
    }

    // Code pages differ only beyond ASCII, so a wrong guess can garble a name but never a figure.
    private byte[] FromCodePage(ReadOnlySpan<byte> text)
    {
        if (!warned && codePage is null)
        {
            warned = true;
            warn?.Invoke(
                $"{InputFile.Place(source, number)}: this is not UTF-8, so it is read as Windows-1252. "
                    + "If names look wrong, give --encoding, or save the file as UTF-8."
            );
        }

        return Encoding.UTF8.GetBytes(
            (codePage ?? CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(text)
        );
    }

    private void DetectEncoding()
    {
        begun = true;
        while (end < 4 && !ended && (end == 0 || buffer[end - 1] != '\n'))
        {
            Fill();
        }

        // Without a byte-order mark, the zeros of a first ASCII character show the encoding.
        Encoding? encoding = buffer.AsSpan(0, end) switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [> 0, 0, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, > 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [> 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        if (encoding is not null)
        {
            wide = encoding.GetDecoder();
            bytesPerUnit = encoding.GetByteCount(" ");
            end = Transcode(0, end);
        }
    }

    private void Fill()
    {
        // Twice the chunk leaves room for UTF-16 that grows as UTF-8.
        if (buffer.Length - end < 2 * Chunk)
        {
            byte[] next = end - start + 2 * Chunk > buffer.Length ? new byte[2 * buffer.Length] : buffer;
            buffer.AsSpan(start, end - start).CopyTo(next);
            (buffer, start, end) = (next, 0, end - start);
        }

        int count = stream.Read(buffer, end, Chunk);
        ended = count == 0;
        end += wide is null ? count : Transcode(end, count);
    }

    private int Transcode(int offset, int count)
    {
        char[] characters = new char[count + 4];
        int decoded = wide!.GetChars(buffer, offset, count, characters, 0, flush: ended);
        return Encoding.UTF8.GetBytes(characters, 0, decoded, buffer, offset);
    }
}

/// <param name="Text">UTF-8, without its line end.</param>
/// <param name="Number">From 1.</param>
/// <param name="Share">How much of the input lies up to its end; NaN where the length is unknown.</param>
internal sealed record Line(byte[] Text, long Number, double Share)
{
    public ReadOnlySpan<byte> Trimmed => new ReadOnlySpan<byte>(Text)[Ascii.Trim(Text)];

    /// <summary>Whether it holds more than blanks and a comment.</summary>
    public bool HasContent => Trimmed is not ([] or [(byte)'#', ..] or [(byte)'/', (byte)'/', ..]);
}
