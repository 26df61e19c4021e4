// Every variable that pw.x reads (INPUT_PW 7.5, and those that versions 5 and 6 had), and what becomes of it here.

import { EXCHANGE_VARIABLES } from "./exchange.js";

export type Fate =
  /** Carried over into the deck, or checked where it applies. */
  | { readonly kind: "used" }
  /** It cannot change the converged answer. A notice names it if the user may expect it to act. */
  | { readonly kind: "harmless"; readonly reason: string; readonly isNoticed?: boolean }
  /** Unless it is false, zero or 'none'. The reason is what it asks for. */
  | { readonly kind: "refused"; readonly reason: string };

const used: Fate = { kind: "used" };
const harmless = (reason: string): Fate => ({ kind: "harmless", reason });
const noticed = (reason: string): Fate => ({ kind: "harmless", reason, isNoticed: true });
const refused = (reason: string): Fate => ({ kind: "refused", reason });
/** The switch itself is refused, so wherever these are accepted they are idle. */
const idleWithout = (switches: string): Fate => noticed(`These have no effect without ${switches}, as in pw.x`);

export const NUMERICAL = noticed("Plane-wave and solver settings are ignored, as the accuracy level sets femdft's own");

/** With one of those, hubbard.ts reads or refuses each. */
export const HUBBARD_SETTING = idleWithout("lda_plus_u or a HUBBARD card");

// prettier-ignore
const TABLE: readonly (readonly [Fate, names: string])[] = [
  [used, `calculation title restart_mode pseudo_dir tefield dipfield edir eamp emaxpos eopreg point_label_type
    ibrav celldm a b c cosab cosac cosbc space_group uniqueb origin_choice rhombohedral nat ntyp nbnd tot_charge
    nspin tot_magnetization starting_magnetization nosym nosym_evc occupations degauss smearing input_dft
    assume_isolated esm_bc esm_w esm_efield ion_positions ion_dynamics cell_dynamics press cell_dofree`],

  [NUMERICAL, `ecutwfc ecutrho nr1 nr2 nr3 nr1s nr2s nr3s nr1b nr2b nr3b ecfixed qcutz q2sigma spline_ps treinit_gvecs
    noinv no_t_rev force_symmorphic use_all_frac symmetry_with_labels use_spinflip starting_charge
    etot_conv_thr forc_conv_thr press_conv_thr electron_maxstep scf_must_converge conv_thr
    mixing_mode mixing_beta mixing_ndim mixing_fixed_ns diagonalization ortho_para diago_thr_init diago_cg_maxiter
    diago_ppcg_maxiter diago_david_ndim diago_rmm_ndim diago_rmm_conv diago_gs_nblock diago_full_acc
    startingpot startingwfc tqr tq_smoothing tbeta_smoothing real_space pot_extrapolation wfc_extrapolation upscale
    bfgs_ndim tgdiis_step trust_radius_max trust_radius_min trust_radius_ini w_1 w_2
    fire_alpha_init fire_falpha fire_nmin fire_f_inc fire_f_dec fire_dtmax wmass cell_factor`],

  [harmless("what pw.x prints, and where it keeps its files"), `verbosity wf_collect iprint tstress tprnfor outdir wfcdir
    prefix lkpoint_dir max_seconds disk_io max_xml_steps memory report la2f input_xml_schema_file use_wannier
    ensemble_energies esm_nfit esm_debug esm_debug_gpmax vdw_table_name`],
  [used, "nstep dt ion_temperature ion_velocities tempw nraise"],
  [harmless("thermostats that are refused or replaced with a notice, and how positions are printed"), `tolp
    delta_t refold_pos remove_rigid_rot fnosep nhpcl nhptyp nhgrp fnhscl ndega cell_temperature temph fnoseh`],
  [harmless("cp.x, whose namelists pw.x shares"), `isave ndr ndw ekin_conv_thr refg tefield2 saverho tabps ref_alat
    force_pairing sic_epsilon sic_alpha step_pen a_pen sigma_pen alpha_pen emass emass_cutoff orthogonalization ortho_eps
    ortho_max electron_dynamics electron_damping electron_velocities electron_temperature ekincw fnosee ampre grease
    diis_size diis_nreset diis_hcut diis_wthr diis_delt diis_maxstep diis_rot diis_fthr diis_temp diis_achmix
    diis_g0chmix diis_g1chmix diis_nchmix diis_nrot diis_rothr diis_ethr diis_chguess n_inner fermi_energy rotmass
    occmass rotation_damping occupation_damping rotation_dynamics occupation_dynamics tcg maxiter etresh passop epol
    epol2 efield2 occupation_constraints niter_cg_restart niter_cold_restart lambda_cold tcpbo emass_emin
    emass_cutoff_emin electron_damping_emin dt_emin pre_state iesr ion_radius ion_damping ion_nstepe ion_maxstep tranp
    amprp greasp cell_parameters cell_velocities cell_damping cell_nstepe greash`],

  [used, "lda_plus_u"],
  [HUBBARD_SETTING, `lda_plus_u_kind u_projection_type hubbard_u hubbard_v hubbard_j0
    hubbard_j hubbard_alpha hubbard_beta hubbard_occ hubbard_u_back hubbard_alpha_back hubbard_parameters hub_pot_fix
    starting_ns_eigenvalue orbital_resolved reserv reserv_back backall lback l1back`],
  [refused("a density from dynamical mean-field theory"), "dmft"],
  [idleWithout("dmft"), "dmft_prefix"],
  [used, EXCHANGE_VARIABLES],
  [NUMERICAL, "ecutfock ace localization_thr scdm scdmden scdmgrd nscdm n_proj exx_maxstep adaptive_thr conv_thr_init conv_thr_multi"],
  [idleWithout("input_dft = 'gaupbe' or a truncated interaction"), "gau_parameter ecutvcut"],
  [used, "noncolin lspinorb angle1 angle2 lforcet"],
  [NUMERICAL, "starting_spin_angle"],
  [refused("a constrained magnetization"), "constrained_magnetization"],
  [idleWithout("constrained_magnetization"), "lambda fixed_magnetization"],
  [refused("a magnetic field"), "b_field"],
  [used, "vdw_corr london london_s6 london_c6 london_rvdw london_rcut dftd3_version dftd3_threebody"],
  [refused("a dispersion correction other than Grimme's"), "xdm ts_vdw mbd_vdw"],
  [idleWithout("vdw_corr"), "ts_vdw_econv_thr ts_vdw_isolated xdm_a1 xdm_a2"],
  [refused("an applied electric field"), "lelfield"],
  [refused("a Berry phase"), "lberry lorbm"],
  [idleWithout("lelfield or lberry"), "efield efield_cart efield_phase nberrycyc gdir nppstr"],
  [refused("a charged gate"), "gate monopole"],
  [idleWithout("gate"), "zgate zmon relaxz block block_1 block_2 block_height"],
  [idleWithout("esm_bc = 'bc4'"), "esm_a esm_zb"],
  [refused("a fixed electrode potential"), "lfcp lfcpopt lfcpdyn lgcscf"],
  [idleWithout("lfcp or lgcscf"), `fcp_mu fcp_dynamics fcp_conv_thr fcp_ndiis fcp_rdiis fcp_mass fcp_velocity
    fcp_temperature fcp_tempw fcp_tolp fcp_delta_t fcp_nraise freeze_all_atoms fcp_relax fcp_relax_step fcp_relax_crit
    fcp_mdiis_size fcp_mdiis_step gcscf_mu gcscf_conv_thr gcscf_beta gcscf_gk gcscf_gh gcscf_ignore_mun`],
  [refused("a solvent"), "trism"],
  [idleWithout("trism"), `nsolv closure tempv ecutsolv solute_lj solute_epsilon solute_sigma rmax_lj rmax1d starting1d
    starting3d smear1d smear3d rism1d_maxstep rism3d_maxstep rism1d_conv_thr rism3d_conv_thr mdiis1d_size mdiis3d_size
    mdiis1d_step mdiis3d_step rism1d_bond_width rism1d_dielectric rism1d_molesize rism1d_nproc rism1d_nproc_switch
    rism3d_conv_level rism3d_planar_average laue_nfit laue_expand_right laue_expand_left laue_starting_right
    laue_starting_left laue_buffer_right laue_buffer_left laue_buffer_right_solu laue_buffer_right_solv
    laue_buffer_left_solu laue_buffer_left_solv laue_both_hands laue_reference laue_wall laue_wall_z laue_wall_rho
    laue_wall_epsilon laue_wall_sigma laue_wall_lj6`],
  [refused("a classical environment or force field"), "tqmmm nextffield"],
  [refused("two chemical potentials"), "twochem"],
  [idleWithout("twochem"), "nelec_cond nbnd_cond degauss_cond"],
  [used, "one_atom_occupations"],
  [refused("a self-interaction or scissor correction"), "sic sic_gamma sci_vb sci_cb"],
  [idleWithout("sic_gamma"), "pol_type sic_energy"],
  [refused("a correlation energy beyond DFT"), "lecrpa"],
];

export const VARIABLES: ReadonlyMap<string, Fate> = new Map(
  TABLE.flatMap(([fate, names]) => names.split(/\s+/).map((name) => [name, fate] as const)),
);

/** The used variables that take several values. */
export const ARRAYS: readonly string[] = [
  "celldm",
  "hubbard_u",
  "starting_magnetization",
  "angle1",
  "angle2",
  "london_c6",
  "london_rvdw",
];
