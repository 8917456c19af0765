using System.Buffers;

namespace Surrogate.Formats;

/// <summary>
/// Finds the outermost objects of JSON text, however it is laid out and whatever lists hold them, so that only one is
/// in memory at a time.
/// </summary>
internal sealed class JsonObjects(TextLines lines)
{
    private const int MostBytes = 4 * FileLimits.Bytes;

    private static readonly SearchValues<byte> Marks = SearchValues.Create("{}\"\\"u8);

    private readonly ArrayBufferWriter<byte> text = new();
    private Line? pending;
    private int position;

    /// <summary>The line on which the last object began.</summary>
    public long FirstLine { get; private set; }

    /// <summary>The next object, valid until the next call; it may break off. Empty at the end of the text.</summary>
    /// <exception cref="InputException">It is too long.</exception>
    public ReadOnlyMemory<byte> Read()
    {
        text.ResetWrittenCount();
        int depth = 0;
        bool beganAsWholeLine = false;
        for (; (pending ??= lines.Read()) is { } line; pending = null, position = 0)
        {
            // With an object on each line, one that was cut short must not swallow the rest.
            if (depth > 0 && beganAsWholeLine && line.Text is [(byte)'{', ..])
            {
                break;
            }

            if (depth == 0)
            {
                int start = line.HasContent ? line.Text.AsSpan(position).IndexOf((byte)'{') : -1;
                if (start < 0)
                {
                    continue;
                }

                position += start;
                FirstLine = line.Number;
                beganAsWholeLine = position == 0 && line.Trimmed is [_, _, .., not (byte)'[' and not (byte)'{'];
            }

            var rest = line.Text.AsSpan(position);
            int length = Scan(rest, ref depth);
            if (text.WrittenCount + length > MostBytes)
            {
                throw new InputException(
                    "",
                    $"this JSON object is longer than the limit of {MostBytes >> 20} MiB; write its records one "
                        + "on each line"
                ).At(InputFile.Place(lines.Source, FirstLine));
            }

            text.Write(rest[..length]);
            text.Write("\n"u8);
            position += length;
            if (depth == 0)
            {
                break;
            }
        }

        return text.WrittenMemory;
    }

    // The length up to the brace that closes the object, or all of it. No string spans lines.
    private static int Scan(ReadOnlySpan<byte> part, ref int depth)
    {
        bool inString = false;
        for (int at = 0; at < part.Length && part[at..].IndexOfAny(Marks) is >= 0 and int found; at++)
        {
            at += found;
            switch (part[at])
            {
                case (byte)'\\':
                    at++;
                    break;
                case (byte)'"':
                    inString = !inString;
                    break;
                case (byte)'{' when !inString:
                    depth++;
                    break;
                case (byte)'}' when !inString && --depth == 0:
                    return at + 1;
            }
        }

        return part.Length;
    }
}
