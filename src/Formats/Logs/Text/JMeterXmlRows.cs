using System.Xml;

namespace Surrogate.Formats;

/// <summary>
/// JMeter's XML results, under the names of its CSV. A transaction's samples are rows; the parts of a sample are not.
/// </summary>
internal sealed class JMeterXmlRows(TextLines lines) : RowSource
{
    private const int Message = 4;

    private static readonly string[] Attributes = ["ts", "t", "lb", "rc", "rm"];

    private readonly XmlReader xml = XmlReader.Create(lines.AsText(), new() { CheckCharacters = false });
    private readonly string?[] cells = new string?[Attributes.Length];
    private int sampleDepth = int.MaxValue;

    public override IReadOnlyList<string> Names { get; } =
    ["timeStamp", "elapsed", "label", "responseCode", "responseMessage"];

    public override int Width => cells.Length;

    public override Cell this[int column] => new(cells[column]);

    public static bool Recognises(TextLines lines) =>
        lines
            .Opening.Take(3)
            .Any(line => line.StartsWith('<') && line.Contains("<testResults", StringComparison.Ordinal));

    public override bool Read()
    {
        try
        {
            while (Flaw is null && xml.Read())
            {
                if (
                    xml is { NodeType: XmlNodeType.Element, Name: "httpSample" or "sample" }
                    && xml.Depth <= sampleDepth
                )
                {
                    for (int i = 0; i < cells.Length; i++)
                    {
                        cells[i] = xml.GetAttribute(Attributes[i]);
                    }

                    Number = ((IXmlLineInfo)xml).LineNumber;
                    sampleDepth = this[Message].Text.StartsWith(JMeterLog.Transaction) ? int.MaxValue : xml.Depth;
                    return true;
                }
            }

            return false;
        }
        catch (XmlException error)
        {
            // A test that was stopped leaves its file unclosed.
            Number = error.LineNumber;
            Flaw = "the XML breaks off, so nothing after it is read";
            return true;
        }
    }

    public override void Dispose()
    {
        xml.Dispose();
        base.Dispose();
    }
}
