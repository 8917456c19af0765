using System.Text.Json;

namespace Surrogate.Cluster;

/// <summary>
/// Both ends of a sweep whose points workers answer. A subtask is the system, and the number of one of its points.
/// </summary>
internal static class SweepRun
{
    public const string Name = "sweep";

    public static SubtaskRun Prepare(Settings given)
    {
        var request = SweepOperation.ReadRequest(given);
        var options = PredictOperation.ReadOptions(given);
        var overrides = given.Overrides();
        return (subtask, token) =>
            subtask.Read(root =>
            {
                var system = new SystemTree(root.Needed("system", "the system that is swept").Clone(), overrides);
                int point = root.Needed("number", "a point's number").AsWhole(0, SweepAxis.MostPoints);
                try
                {
                    return BuiltInRuns.ToLine(
                        request
                            .AnswerPoint(system, point, PredictOperation.ReadPredictor(given), options, token)
                            .WriteJson
                    );
                }
                catch (Exception error) when (error is InputException or ConvergenceException)
                {
                    // A point with no answer is part of a sweep, which shows it as one that was tried here.
                    var bad = error as InputException;
                    return JsonSerializer.Serialize(
                        new { refused = bad?.Problem ?? error.Message, field = bad?.Field }
                    );
                }
            });
    }

    /// <summary>Does what <see cref="RemotePoints"/> asks.</summary>
    public static List<Func<PointResult>> Collect(
        JobsClient client,
        Node system,
        int[] points,
        JobRequest job,
        IProgress<double>? progress,
        CancellationToken token
    )
    {
        string tree = JobRequest.ToJson(system, new());
        var jobs = points
            .Chunk(Math.Max(1, JobLimits.Bytes / (4 * tree.Length + 100)))
            .Select(part =>
                job with
                {
                    Subtasks = [.. part.Select(point => $$"""{"number":{{point}},"system":{{tree}}}""")],
                }
            );
        List<Func<PointResult>> answers = [];
        foreach (string line in client.RunAll(jobs, token))
        {
            answers.Add(
                JobsClient.ErrorIn(line) is { } error
                    ? throw new IOException($"a point was not answered: {error}")
                    : () => Read(line)
            );
            progress?.Report((double)answers.Count / points.Length);
        }

        return answers;
    }

    private static PointResult Read(string line)
    {
        var result = JsonElement.Parse(line);
        return !result.TryGetProperty("refused", out var problem) ? StoredResult.Read(line)
            : result.GetProperty("field").GetString() is { } field
                ? throw new InputException(field, problem.GetString()!)
            : throw new ConvergenceException(problem.GetString()!);
    }
}
