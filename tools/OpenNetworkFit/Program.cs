using System.CommandLine;
using Surrogate.OpenNetworkFit;

var labels = new Argument<string>("LABELS") { Description = "A file with a simulated network on each line." };
var source = new Argument<string>("SOURCE") { Description = "The C# file to write." };
var heldOut = new Option<bool>("--held-out")
{
    Description = "Label 500 other networks, more precisely, to assess on.",
};
var label = new Command("label", "Draw and simulate 6,600 random networks.") { labels, heldOut };
label.SetAction(parsed =>
{
    var (first, mixed, regular, precision, visits) = parsed.GetValue(heldOut)
        ? (1_000_000, 400, 100, 0.01, 6e6)
        : (0, 5000, 1600, 0.03, 1e6);
    var numbers = Enumerable.Range(first, mixed).Concat(Enumerable.Range(first, regular).Select(number => -1 - number));
    var lines = numbers.AsParallel().AsOrdered().Select(number => Label.Simulate(number, precision, visits)?.ToJson());
    File.WriteAllLines(parsed.GetRequiredValue(labels), lines.OfType<string>());
});
var fit = new Command("fit", "Fit the corrections.") { labels, source };
fit.SetAction(parsed =>
    File.WriteAllText(
        parsed.GetRequiredValue(source),
        CorrectionFitter.Fit(Label.Read(parsed.GetRequiredValue(labels)))
    )
);
var quick = new Option<bool>("--default-only")
{
    Description = "Leave out the other methods, which take most of the time.",
};
var assess = new Command("assess", "Measure the methods as they are built.") { labels, quick };
assess.SetAction(parsed =>
    Assessment.Print(Label.Read(parsed.GetRequiredValue(labels)), Corrections.Shipped, !parsed.GetValue(quick))
);
return new RootCommand("Makes and measures the learned corrections of the open networks' default method.")
{
    label,
    fit,
    assess,
}
    .Parse(args)
    .Invoke();
