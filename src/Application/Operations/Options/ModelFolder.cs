using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>Opens the model that a user names.</summary>
internal static class ModelFolder
{
    /// <param name="path">A folder that holds a model, or the model's own file.</param>
    /// <exception cref="InputException">
    /// There is no model, or it is damaged or newer. The message names the file.
    /// </exception>
    public static Predictor Load(string path)
    {
        string file = Directory.Exists(path) ? Path.Combine(path, ModelFile.Name) : path;
        if (!File.Exists(file))
        {
            throw new InputException(
                "",
                $"there is no model here; name the folder that holds {ModelFile.Name}, or that file"
            ).At(path);
        }

        using var stream = InputFile.Open(file);
        try
        {
            return Predictor.LoadAny(stream);
        }
        catch (InputException error)
        {
            throw error.At(file);
        }
    }
}
