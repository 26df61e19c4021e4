// Every variable of pw.x (its INPUT_PW description, versions 6 and 7), by what becomes of it here.

const names = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** Carried over into the deck, or checked where they apply. */
export const READ = names(`
  calculation title pseudo_dir tefield dipfield edir eamp ibrav celldm a b c cosab cosac cosbc nat ntyp nbnd tot_charge
  tot_magnetization starting_magnetization nosym nosym_evc occupations degauss smearing nspin input_dft assume_isolated
  esm_bc esm_w space_group uniqueb origin_choice rhombohedral point_label_type press cell_dofree`);

export const ARRAYS = names("celldm starting_magnetization");

/** They say what pw.x prints and where it keeps its files, or belong to a feature that is off. */
export const IDLE = names(`
  verbosity restart_mode wf_collect iprint tstress tprnfor outdir wfcdir prefix lkpoint_dir max_seconds disk_io
  max_xml_steps use_wannier memory report la2f dt nberrycyc gdir nppstr emaxpos eopreg esm_nfit esm_debug esm_debug_gpmax
  zgate relaxz block block_1 block_2 block_height efield efield_cart efield_phase angle1 angle2 lambda
  fixed_magnetization starting_spin_angle lda_plus_u_kind u_projection_type starting_ns_eigenvalue
  nqx1 nqx2 nqx3 ecutfock exxdiv_treatment x_gamma_extrapolation ecutvcut screening_parameter ace localization_thr
  exx_maxstep adaptive_thr conv_thr_init conv_thr_multi london_s6 london_c6 london_rvdw london_rcut dftd3_version
  dftd3_threebody ts_vdw_econv_thr ts_vdw_isolated xdm_a1 xdm_a2 vdw_table_name fcp_mu gcscf_mu gcscf_conv_thr
  gcscf_beta nelec_cond nbnd_cond degauss_cond pol_type sic_energy dmft_prefix ensemble_energies
  ion_temperature ion_velocities tempw tolp delta_t nraise refold_pos remove_rigid_rot nhpcl fnosep nhptyp nhgrp fnhscl ndega`);

/** They steer pw.x's basis and solvers, and leave the converged answer alone. */
export const NUMERICAL = names(`
  ecutwfc ecutrho nr1 nr2 nr3 nr1s nr2s nr3s nr1b nr2b nr3b ecfixed qcutz q2sigma spline_ps noinv no_t_rev
  force_symmorphic use_all_frac starting_charge nstep etot_conv_thr forc_conv_thr electron_maxstep scf_must_converge
  conv_thr mixing_mode mixing_beta mixing_ndim mixing_fixed_ns diagonalization ortho_para diago_thr_init
  diago_cg_maxiter diago_ppcg_maxiter diago_david_ndim diago_rmm_ndim diago_rmm_conv diago_gs_nblock diago_full_acc
  startingpot startingwfc tqr tq_smoothing tbeta_smoothing real_space ion_dynamics ion_positions pot_extrapolation
  wfc_extrapolation upscale bfgs_ndim tgdiis_step trust_radius_max trust_radius_min trust_radius_ini w_1 w_2
  fire_alpha_init fire_falpha fire_nmin fire_f_inc fire_f_dec fire_dtmax cell_dynamics wmass cell_factor press_conv_thr`);

/** What each asks for, unless it is false, zero or 'none'. */
export const UNSUPPORTED: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "a Hubbard correction (DFT+U)": `lda_plus_u hubbard_u hubbard_v hubbard_j0 hubbard_j hubbard_alpha hubbard_beta
      hubbard_occ hubbard_u_back hubbard_parameters dmft`,
    "exact exchange (a hybrid functional)": "exx_fraction",
    "spin-orbit coupling": "lspinorb",
    "non-collinear spin": "noncolin lforcet",
    "a dispersion (van der Waals) correction": "vdw_corr london xdm ts_vdw mbd_vdw",
    "a constrained magnetization": "constrained_magnetization b_field",
    "an applied electric field": "lelfield esm_efield",
    "a Berry phase": "lberry lorbm",
    "a charged gate": "gate monopole",
    "a fixed electrode potential": "lfcp lfcpopt lfcpdyn lgcscf",
    "a solvent or a classical environment": "trism tqmmm",
    "occupations set by hand": "one_atom_occupations twochem",
    "a self-interaction or scissor correction": "sic_gamma sci_vb sci_cb",
    "a correlation energy beyond DFT": "lecrpa",
  }).flatMap(([feature, list]) => [...names(list)].map((name) => [name, feature] as const)),
);
