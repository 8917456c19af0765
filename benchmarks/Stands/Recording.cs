using System.Text.Json;

namespace Surrogate.Stands;

/// <summary>
/// When a request was sent, when its service began and ended, and when the answer was in. A lost one has only the
/// first.
/// </summary>
internal readonly record struct Timing(
    double Sent,
    double Start = double.NaN,
    double End = double.NaN,
    double Done = double.NaN
)
{
    public bool IsLost => double.IsNaN(Start);

    public Timing Since(double origin) => new(Sent - origin, Start - origin, End - origin, Done - origin);
}

/// <summary>The raw measurements of one setup, in seconds from its start.</summary>
internal sealed record Recording(Setup Setup, Request[] Requests, Timing[] Timings)
{
    public static Recording Load(string folder, string name)
    {
        string path = Path.Combine(folder, name);
        double[][] rows =
        [
            .. File.ReadLines($"{path}.csv").Skip(1).Select(line => Array.ConvertAll(line.Split(','), double.Parse)),
        ];
        return new(
            JsonSerializer.Deserialize<Setup>(File.ReadAllText($"{path}.json"))!,
            [.. rows.Select((row, id) => new Request(id, (int)row[0], row[1], row[2]))],
            [.. rows.Select(row => new Timing(row[3], row[4], row[5], row[6]))]
        );
    }

    public void Save(string folder)
    {
        string path = Path.Combine(folder, Setup.Name);
        File.WriteAllText($"{path}.json", JsonSerializer.Serialize(Setup));
        File.WriteAllLines(
            $"{path}.csv",
            Requests
                .Zip(
                    Timings,
                    (request, at) =>
                        $"{request.Class},{request.Due:f6},{request.Service:f3},"
                        + $"{at.Sent:f6},{at.Start:f6},{at.End:f6},{at.Done:f6}"
                )
                .Prepend("class,due,service,sent,start,end,done")
        );
    }
}
