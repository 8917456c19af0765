using System.Text;

namespace Surrogate.Formats;

/// <summary>A text file's lines, of which the first can be looked at before a format is chosen.</summary>
internal sealed class TextLines
{
    private const int Ahead = 200;

    private readonly Queue<Line> ahead = new();
    private readonly LineReader lines;

    public TextLines(LineReader lines)
    {
        this.lines = lines;
        var opening = new List<string>();
        while (opening.Count < Ahead && lines.Read() is { } line)
        {
            ahead.Enqueue(line);
            if (!line.Trimmed.IsEmpty)
            {
                opening.Add(Encoding.UTF8.GetString(line.Text));
            }
        }

        Opening = opening;
    }

    public string Source => lines.Source;

    /// <summary>The first lines that are not blank.</summary>
    public IReadOnlyList<string> Opening { get; }

    public Line? Read() => ahead.TryDequeue(out var line) ? line : lines.Read();

    /// <summary>The lines that are left, each ending in a line feed.</summary>
    public TextReader AsText() => new Characters(this);

    private sealed class Characters(TextLines lines) : TextReader
    {
        private char[] line = new char[1024];
        private int start;
        private int end;

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read(Span<char> buffer)
        {
            int filled = 0;
            while (filled < buffer.Length && (start < end || Next()))
            {
                int count = Math.Min(end - start, buffer.Length - filled);
                line.AsSpan(start, count).CopyTo(buffer[filled..]);
                start += count;
                filled += count;
            }

            return filled;
        }

        private bool Next()
        {
            if (lines.Read() is not { } next)
            {
                return false;
            }

            line = next.Text.Length < line.Length ? line : new char[2 * next.Text.Length];
            start = 0;
            end = Encoding.UTF8.GetChars(next.Text, line);
            line[end++] = '\n';
            return true;
        }
    }
}
