using System.Text.RegularExpressions;

namespace Surrogate.Application;

/// <summary>Gathers the failures of a file's systems, so that one fault is one message with all of its rows.</summary>
internal sealed partial class RepeatedFaults
{
    private readonly OrderedDictionary<string, Fault> faults = [];

    /// <summary>
    /// Notes a failure, and tells whether to print it at once. That is so for the first of its kind outside a table,
    /// whose writer may be waiting for the answer.
    /// </summary>
    public bool Add(Document document, string message)
    {
        // Two messages are of one fault if they differ only in their numbers and in the values that they quote.
        // A column's header stays.
        string kind = Particulars().Replace(message, "$1");
        if (!faults.TryGetValue(kind, out var fault))
        {
            faults[kind] = fault = new(document, message);
        }

        fault.Lines.Add(document.Line);
        fault.IsAlike &= Detail(document, message) == Detail(fault.First, fault.Message);
        return fault.Lines.Count == 1 && !document.IsRow;
    }

    /// <summary>A message for each fault, where there is more to say than was printed at once.</summary>
    public IEnumerable<string> Untold() =>
        faults.Values.Where(fault => fault.First.IsRow || fault.Lines.Count > 1).Select(Describe);

    // What follows the row or the line; null where the message names none.
    private static string? Detail(Document document, string message) =>
        message.StartsWith(document.Place, StringComparison.Ordinal) ? message[document.Place.Length..] : null;

    private static string Describe(Fault fault)
    {
        var first = fault.First;
        if (!first.IsRow)
        {
            return $"{first.Source}, {RowNumbers.Show(fault.Lines.Skip(1), "line")}: "
                + $"the same fault as in the system at line {first.Line}";
        }

        return fault.Lines.Count > 1 && Detail(first, fault.Message) is { } detail
            ? $"{first.Source}, {RowNumbers.Show(fault.Lines)}{detail}"
                + (fault.IsAlike ? "" : $" (the values are those of row {first.Line})")
            : fault.Message;
    }

    [GeneratedRegex(@"(column '[^']*')|(?<!\w)'[^']*'|(?<![\w.])-?[0-9][0-9.,e+-]*")]
    private static partial Regex Particulars();

    private sealed record Fault(Document First, string Message)
    {
        public List<long> Lines { get; } = [];

        public bool IsAlike { get; set; } = true;
    }
}
