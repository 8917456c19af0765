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
}
