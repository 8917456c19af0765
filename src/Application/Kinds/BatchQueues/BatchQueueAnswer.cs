using static Surrogate.Application.ResultText;

namespace Surrogate.Application;

/// <summary>A batch queue's result, as JSON and in plain words.</summary>
internal sealed class BatchQueueAnswer(BatchQueueSystem system, BatchQueueResult result, TimeUnit? unit) : ResultAnswer
{
    public override SystemResult Result => result;

    public override Phrases Phrases => new(Nouns.Jobs, unit);

    public override string? Opening =>
        Phrases.Sentence(result.Overall, BatchQueueMetrics.JobResponse, FieldNames.LossProbability);

    public override Assumptions Assumptions =>
        new("subtasks whose times are independent", "one shared line", Assumptions.SteadyLoad);

    public override void WriteJson(JsonWriter json)
    {
        json.StartResult(result, unit);
        json.Figure(FieldNames.Utilization, result.Utilization);
        json.Part("overall", result.Overall);
        json.EndObject();
    }

    public override string ToText(int width)
    {
        var text = new ResultText(result, unit, width);
        string room = system.Buffer is { } places
            ? $"room for {Counted(places, "job")} to wait"
            : "no limit on the queue";
        text.Open(
            $"{Counted(system.Servers, "server")}, busy {Figures.Share(result.Utilization)} of the time, with {room}. "
                + $"A job has {Figures.Count(system.Batch.Mean)} subtasks on average.",
            result.Overall.HasIntervals
        );
        text.PartsAcross(
            "overall",
            [result.Overall],
            (BatchQueueMetrics.JobResponse, "Average response of a job"),
            (BatchQueueMetrics.JobWait, "Average wait of a job"),
            (FieldNames.LossProbability, "Jobs lost"),
            (BatchQueueMetrics.SubtasksInQueue, "Subtasks waiting"),
            (FieldNames.MeanBusy, "Subtasks running"),
            (BatchQueueMetrics.Empty, "Time with nothing to do")
        );
        return text.Close("A job waits until its first subtask starts, and its response lasts until all have ended.");
    }
}
