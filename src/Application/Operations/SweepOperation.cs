namespace Surrogate.Application;

/// <summary>Its answers are <see cref="SweepAnswer"/>s.</summary>
internal sealed class SweepOperation()
    : Operation(
        "sweep",
        "Predict over a range of one or two fields, as a table or a plot.",
        [
            Vary,
            Show,
            PredictOperation.Tolerance,
            PredictOperation.NoFallback,
            PredictOperation.AllFigures,
            PredictOperation.Seed,
        ]
    )
{
    private static readonly Setting Vary = Setting.List(
        SweepAxis.Option,
        "PATH=VALUES",
        "A field and its values: 4..32, with a step 4..32:4, with a count 1..2@11, or a list 4,8,16. Once or twice."
    );

    private static readonly Setting Show = Setting.List(
        FigurePath.Option,
        "FIGURE",
        "A figure for the table and the plot, such as p95Response or checkout.meanWait. May be repeated."
    );

    public static SweepRequest ReadRequest(Settings given, RemotePoints? remote = null) =>
        new(Array.ConvertAll(given.List(Vary), SweepAxis.Parse), Array.ConvertAll(given.List(Show), FigurePath.Parse))
        {
            Remote = remote,
        };

    public override PreparedOperation Prepare(Settings given) => Prepare(given, null);

    public static PreparedOperation Prepare(Settings given, RemotePoints? remote)
    {
        var request = ReadRequest(given, remote);
        var options = PredictOperation.ReadOptions(given);
        var predictor = PredictOperation.ReadPredictor(given);
        return (tree, progress, token) => request.Answer(tree, predictor, options with { Progress = progress }, token);
    }
}
