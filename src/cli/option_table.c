#include "cli/option_table.h"

#include "parallel/machine.h"

#define INTO(reader, member) .read = (reader), .field = offsetof(hx_options, request.member)
#define SWITCH(member) .read = hx_read_switch, .field = offsetof(hx_options, member)

enum {
    RUNS = HX_RUN | HX_CHECK,
    MODELS = RUNS | HX_ANNOTATE,
    PROCESSES = RUNS | HX_RESUME,
    ALL = MODELS | HX_RESUME
};

const hx_command_entry hx_command_table[] = {
    {HX_RUN, "run", "MODEL [options]", "simulate; CSV on standard output or in -o FILE",
     "  hexcyte run model.xml -t 30s -o result.csv\n"
     "  hexcyte run model.xml -t 5min --volume 1fL -D 10um2/s --report result.html\n"
     "  hexcyte run model.xml -t 100 --solver ssa --replicates 1000 --seed 1\n"
     "  hexcyte run model.xml -t 30s --scan MAPKK=25nM:75nM:5 --select ppMAPK\n"
     "  hexcyte run model.xml -t 1min --shape cytosol=sphere:8um --shape nucleus=sphere -D 10\n"
     "  hexcyte run archive.omex -o results\n"
     "  mpirun -np 4 hexcyte run model.xml -t 1h -o long.csv --checkpoint long.hxc\n"},
    {HX_CHECK, "check", "MODEL [options]", "say what that run would be, without running it",
     "  hexcyte check model.xml -t 30s\n"
     "  hexcyte check model.xml -t 30s --radius 5nm --json\n"},
    {HX_ANNOTATE, "annotate", "MODEL [options] -o OUT", "write the model with those options as spatial SBML",
     "  hexcyte annotate model.xml --volume 10fL --radius 10nm -D 1 -o spatial.xml\n"},
    {HX_RESUME, "resume", "CHECKPOINT [options]", "go on from a checkpoint",
     "  hexcyte resume long.hxc\n"
     "  mpirun -np 8 hexcyte resume long.hxc -t 2h --max-wall 12h\n"},
    {0},
};

static bool read_archive(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    options->archive = true;
    return options->request.input
               ? hx_fail(error, HX_USAGE, "'%s' is the input already", options->request.input)
               : hx_read_path(option, text, options, error);
}

/* clang-format off */
const hx_option hx_option_table[] = {
    {"time", "T", "end time",
     INTO(hx_read_end_time, end_time), ALL, 't', .heading = "Time and output"},
    {"steps", "N", "N + 1 evenly spaced rows (default 100)",
     INTO(hx_read_whole, steps), RUNS, 'n', .most = HX_MOST_ROWS},
    {"times", "T1,T2,...", "rows at these times instead",
     INTO(hx_read_times, times), RUNS},
    {"log-from", "T", "space the rows logarithmically, from this time",
     INTO(hx_read_time, log_from), RUNS},
    {"output", "PATH", "file to write, gzipped if named .gz; a folder for SED-ML",
     INTO(hx_read_path, output), ALL, 'o'},
    {"select", "ID,...", "columns: species, parameters, compartments (default: all species)",
     INTO(hx_read_ids, select), RUNS},
    {"units", "model|count|amount|concentration", "what a species' column holds (default model)",
     INTO(hx_read_choice, units), RUNS},
    {"msd", "ID,...", "add columns msd(ID): mean squared displacement in um2",
     INTO(hx_read_ids, settings.tracked), RUNS},
    {"region", "NAME=FORMULA", "add columns ID@NAME for where it holds, as in 'left=x<1' (um)",
     INTO(hx_read_region, settings.view), MODELS},
    {"profile", "FILE.csv", "write each species by time and position",
     INTO(hx_read_path, profile), RUNS},
    {"along", "x|y|z|r[:BINS]", "the profile's axis (default: the longest, 50 bins)",
     INTO(hx_read_along, settings.view), MODELS},
    {"track", "ID[:N],...", "follow N molecules of each of these species (default 100)",
     INTO(hx_read_tracks, settings.view), MODELS},
    {"tracks", "FILE.csv", "write their positions",
     INTO(hx_read_path, tracks), RUNS},
    {"summary", "FILE.json", "write the plan, seed and timings",
     INTO(hx_read_path, summary), PROCESSES},
    {"plot", "FILE.svg", "draw the time courses",
     INTO(hx_read_path, plot), RUNS},
    {"report", "FILE.html", "write a self-contained page about the run",
     INTO(hx_read_path, report), RUNS},
    {"snapshots", "DIR", "write the molecules and fields for ParaView",
     INTO(hx_read_path, snapshots), RUNS},
    {"json", NULL, "answer in JSON",
     SWITCH(json), HX_CHECK},

    {"set", "ID=VALUE", "a parameter or initial value; REACTION.ID for a local parameter",
     INTO(hx_read_change, changes), MODELS, .heading = "Model and solver"},
    {"solver", "lattice|ssa|ode|pde", "default lattice; ssa and ode are well mixed",
     INTO(hx_read_choice, settings.solver), RUNS},
    {"seed", "N", "default: drawn from the system and reported",
     INTO(hx_read_seed, seed), RUNS},
    {"replicates", "N", "repeat the run; columns ID-mean,ID-sd",
     INTO(hx_read_whole, replicates), RUNS, .most = 1000000000},
    {"each", NULL, "with --replicates, write every replicate's rows",
     INTO(hx_read_switch, each), RUNS},
    {"scan", "ID=VALUES", "one run a value: V1,V2,... or FROM:TO:COUNT[:log]; ID may be option:NAME",
     INTO(hx_read_scan, scan), RUNS},

    {"volume", "V", "total volume; with --size or --radius it fixes the other",
     INTO(hx_read_quantity, settings.volume), MODELS, .dimension = {.length = 3}, .heading = "Space"},
    {"size", "NxNxN", "voxels on each axis",
     INTO(hx_read_size, settings.size), MODELS, .most = 1000000},
    {"radius", "R", "voxel radius",
     INTO(hx_read_quantity, settings.radius), MODELS, .dimension = {.length = 1}},
    {"molecules", "N", "rescale amounts so that the peak total is about N",
     INTO(hx_read_quantity, settings.molecules), MODELS},
    {"diffusion", "[ID=]VALUE", "diffusion coefficient of one species, or of all",
     INTO(hx_read_diffusion, settings.diffusion), MODELS, 'D'},
    {"diffusion-file", "FILE", "a table of species and their diffusion coefficients",
     .read = hx_read_path, .field = offsetof(hx_options, diffusion_file), .commands = MODELS},
    {"well-mixed", "ID,...", "keep these species as numbers, off the lattice",
     INTO(hx_read_ids, settings.well_mixed), MODELS},
    {"field", "ID,...", "hold these species as fields of concentration, whatever their number",
     INTO(hx_read_ids, settings.fields), MODELS},
    {"particles", "ID,...", "hold these species as molecules, whatever their number",
     INTO(hx_read_ids, settings.particles), MODELS},
    {"rates", "effective|intrinsic", "how to read second-order constants (default effective)",
     INTO(hx_read_choice, settings.rates), MODELS},
    {"lattice", "hcp|fcc", "packing of the voxels (default hcp)",
     INTO(hx_read_choice, settings.lattice), MODELS},
    {"boundary", "reflect|periodic", "walls of the box (default reflect)",
     INTO(hx_read_choice, settings.boundary), MODELS},
    {"crowding", "FRACTION", "fill that share with crowders, immobile unless -D crowder=...",
     INTO(hx_read_fraction, settings.crowding), MODELS},
    {"mesh", "L", "edge of the cells of fields, local laws and rules",
     INTO(hx_read_quantity, settings.mesh), MODELS, .dimension = {.length = 1}},
    {"tolerance", "FRACTION", "relative error of a step, for ode and fields",
     INTO(hx_read_fraction, tolerances.relative), RUNS},
    {"thickness", "L", "depth of a 1D or 2D geometry",
     INTO(hx_read_quantity, settings.thickness), MODELS, .dimension = {.length = 1}},

    {"shape", "[COMPARTMENT=]SHAPE[@X,Y,Z]", "sphere[:R], ellipsoid:AxBxC, rod:LxD, box:XxYxZ, a mesh, or FILE.tif:LABEL",
     .read = hx_read_shape, .commands = MODELS, .heading = "Shapes"},
    {"membrane", "COMPARTMENT=INNER[:OUTER]", "make that compartment a surface of shaped ones",
     .read = hx_read_membrane, .commands = MODELS},
    {"pixel", "DXxDYxDZ", "an image's samples, or a mesh's unit (default 1um)",
     .read = hx_read_pixel, .commands = MODELS},

    {"threads", "N", "for each rank (default: OMP_NUM_THREADS, else its cores)",
     INTO(hx_read_whole, threads), PROCESSES, .most = HX_MOST_THREADS, .heading = "Long runs"},
    {"threading", "tiles|voxel-lock", "default tiles, which gives the same bytes on any count",
     INTO(hx_read_choice, threading), PROCESSES},
    {"no-mpi", NULL, "run alone, even as one of a launcher's tasks",
     SWITCH(no_mpi), ALL},
    {"checkpoint", "FILE", "save the state there on a signal, at --max-wall and at the end",
     INTO(hx_read_path, checkpoint), PROCESSES},
    {"checkpoint-every", "T", "and after each T of simulated time",
     INTO(hx_read_time, checkpoint_every), PROCESSES},
    {"max-wall", "T", "stop at a checkpoint after that much wall time",
     INTO(hx_read_quantity, max_wall), PROCESSES, .dimension = {.time = 1}},

    {"archive", "FILE", "run it, and also write reports.h5 and log.yml; needs no other arguments than -o",
     INTO(read_archive, input), HX_RUN, 'i', .heading = "BioSimulators' conventions"},
    {"out-dir", "DIR", "the same as --output",
     INTO(hx_read_path, output), HX_RUN},

    {"quiet", NULL, "print only warnings and errors",
     SWITCH(quiet), ALL, 'q', .heading = "Messages"},
    {"verbose", NULL, "also print the plan, and progress when not on a terminal",
     SWITCH(verbose), ALL, 'v'},
    {"help", NULL, "print this text",
     SWITCH(help), ALL, 'h'},
    {"version", NULL, "print the version",
     SWITCH(version), ALL},
    {0},
};
/* clang-format on */
