using System.Buffers;

namespace Surrogate.Formats;

internal static class JMeterLog
{
    public const string Transaction = "Number of samples in transaction";

    private static readonly SearchValues<char> PartNumbers = SearchValues.Create("-0123456789");

    public static LogFormat Format { get; } =
        new("a JMeter result file", "`timeStamp` and `elapsed` in CSV, its default columns with no header, or XML")
        {
            OpenText = lines => JMeterXmlRows.Recognises(lines) ? new JMeterXmlRows(lines) : null,
            NameColumns = DefaultColumns,
            Recognises = table =>
                table.Has("timeStamp", "elapsed")
                && (
                    table.HasAny("responseCode", "responseMessage", "threadName", "success")
                    || table.Header.Contains("timeStamp")
                ),
            Stamps = [StampField.Arrival("timeStamp")],
            Services = [new("elapsed", TimeUnit.Millisecond)],
            Skips =
            [
                new("part of the sample before", IsPart),
                SkipRule.Where("a transaction's total", "responseMessage", cell => cell.Text.StartsWith(Transaction)),
                SkipRule.Where("aborted", "responseCode", cell => cell.Text.StartsWith("Non HTTP")).Unserved(),
            ],
        };

    private static string[]? DefaultColumns(LogTable table) =>
        table.Header.Count >= 8
        && table.ContentOf(0) is Content.Epoch or Content.Stamp
        && table.ContentOf(1) is Content.Number
        && table.Sample[0][7].ToString().ToUpperInvariant() is "TRUE" or "FALSE"
            ? ["timeStamp", "elapsed", "label", "responseCode", "responseMessage", "threadName", "dataType", "success"]
            : null;

    // A redirect or an embedded resource follows its sample as "label-0", and its time is in that sample's already.
    private static Func<LogRow, bool>? IsPart(LogTable table)
    {
        if (table.Find("label") is not { } label || table.Find("threadName") is not { } thread)
        {
            return null;
        }

        int? message = table.Find("responseMessage");
        string parent = "";
        string parentThread = "";
        bool inParts = false;
        return row =>
        {
            var name = row[label].Text;
            var threadName = row[thread].Text;
            inParts =
                name.StartsWith(parent)
                && name[parent.Length..] is ['-', _, ..] suffix
                && (inParts ? !suffix.ContainsAnyExcept(PartNumbers) : suffix is "-0")
                && threadName.SequenceEqual(parentThread);
            if (!inParts)
            {
                name = row[message].Text.StartsWith(Transaction) ? [] : name;
                parent = name.SequenceEqual(parent) ? parent : name.ToString();
                parentThread = threadName.SequenceEqual(parentThread) ? parentThread : threadName.ToString();
            }

            return inParts;
        };
    }
}
